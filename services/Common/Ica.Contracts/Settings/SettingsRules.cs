using Google.Protobuf.WellKnownTypes;
using Ica.Core;

namespace Ica.Contracts;

/// <summary>
/// Fills in and checks learner and solver settings. The orchestrator does so when an auction is created, and the
/// trainer and solver again on each call.
/// </summary>
internal static class SettingsRules
{
    private const double DefaultBigM = 3000;
    private const double DefaultEffort = 1;
    private const int NanosecondsPerSecond = 1_000_000_000;
    private const double SecondsPerNanosecond = 1e-9;

    /// <summary>These settings, with every field that <paramref name="overrides"/> sets replaced.</summary>
    public static V1.LearnerSettings With(this V1.LearnerSettings settings, V1.LearnerSettings? overrides)
    {
        var merged = settings.Clone();

        // Merging appends to a repeated field, but given layers are meant to replace the others.
        if (overrides is { HiddenLayers.Count: > 0 })
            merged.HiddenLayers.Clear();

        merged.MergeFrom(overrides);
        return merged;
    }

    /// <summary>The settings with the learner's defaults filled in, checked.</summary>
    public static V1.LearnerSettings Resolve(this V1.LearnerSettings? given, V1.Learner learner, int goods)
    {
        var settings = LearnerDefaults.For(learner, goods).With(given);
        Require.InRange(settings.ScaleTo, least: 0, most: 1e9, "scale_to");

        switch (learner)
        {
            case V1.Learner.Dnn or V1.Learner.Mvnn:
                CheckArchitecture(settings, goods);
                CheckNetworkTraining(settings);
                break;
            case V1.Learner.Catalogue:
                CheckCatalogueLearner(settings);
                break;
            default:
                CheckSvr(settings);
                break;
        }

        return settings;
    }

    /// <summary>The settings with the solver's defaults filled in, checked.</summary>
    public static V1.SolverSettings Resolve(this V1.SolverSettings? given)
    {
        var settings = given?.Clone() ?? new();
        settings.Method = settings.Method.Or(V1.Method.Auto);
        settings.Tightening = settings.Tightening.Or(V1.Tightening.Interval);
        if (!settings.HasBigM)
            settings.BigM = DefaultBigM;
        if (!settings.HasEffort)
            settings.Effort = DefaultEffort;

        Require.Defined(settings.Method, "method");
        Require.Defined(settings.Tightening, "tightening");
        Require.InRange(settings.BigM, least: 1e-6, most: 1e9, "big_m");
        Require.InRange(settings.Effort, least: 0.01, most: 10_000, "effort");
        Require.InRange(settings.RelativeGap, least: 0, most: 1, "relative_gap");
        settings.TimeLimit?.Checked(leastSeconds: 0.001, mostSeconds: TimeSpan.SecondsPerDay, "time_limit");
        return settings;
    }

    public static TimeSpan Checked(this Duration duration, double leastSeconds, double mostSeconds, string field)
    {
        var isWellFormed = duration.Seconds >= 0 && duration.Nanos is >= 0 and < NanosecondsPerSecond;
        Require.That(isWellFormed, field, "must be a positive duration");

        var seconds = duration.Seconds + duration.Nanos * SecondsPerNanosecond;
        Require.InRange(seconds, leastSeconds, mostSeconds, $"{field} (seconds)");
        return TimeSpan.FromSeconds(seconds);
    }

    private static void CheckArchitecture(V1.LearnerSettings settings, int goods)
    {
        const string Field = "hidden_layers";

        var widths = settings.HiddenLayers;
        Require.InRange(widths.Count, 1, Limits.Layers, Field);
        Require.Each(widths, Field, width => Require.InRange(width, 1, Limits.LayerWidth, ""));

        var inputsByLayer = widths.Prepend(goods);
        var unitsByLayer = widths.Append(1);
        var weightCount = inputsByLayer.Zip(unitsByLayer, (inputs, units) => (long)inputs * units).Sum();
        Require.AtMost(weightCount, Limits.NetworkWeights, Field, "weights");
    }

    private static void CheckNetworkTraining(V1.LearnerSettings settings)
    {
        Require.InRange(settings.Epochs, least: 1, most: 100_000, "epochs");
        Require.InRange(settings.BatchSize, least: 1, most: Limits.ReportsPerBidder, "batch_size");
        Require.InRange(settings.LearningRate, least: 1e-9, most: 10, "learning_rate");
        Require.InRange(settings.L1, least: 0, most: 1e3, "l1");
        Require.InRange(settings.L2, least: 0, most: 1e3, "l2");
        Require.InRange(settings.Dropout, least: 0, most: 0.9, "dropout");
        Require.InRange(settings.Attempts, least: 1, most: 100, "attempts");
        Require.Defined(settings.Loss, "loss");
    }

    private static void CheckCatalogueLearner(V1.LearnerSettings settings)
    {
        Require.InRange(settings.Iterations, least: 1, most: 1000, "iterations");
        Require.Text(settings.SiteLabel, "site_label");
    }

    private static void CheckSvr(V1.LearnerSettings settings)
    {
        Require.InRange(settings.C, least: 1e-9, most: 1e15, "c");
        Require.Amount(settings.Epsilon, "epsilon");
        Require.InRange(settings.Gamma, least: 0, most: ModelNumbers.LargestGamma, "gamma");
    }
}
