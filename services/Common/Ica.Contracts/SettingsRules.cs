using Ica.Core;

namespace Ica.Contracts;

/// <summary>
/// The defaults and valid ranges of learner and solver settings. The orchestrator applies them when an
/// auction is created, and the trainer and solver again on each call.
/// </summary>
internal static class SettingsRules
{
    /// <summary>These settings, with every field that <paramref name="overrides"/> sets replaced.</summary>
    public static V1.LearnerSettings With(this V1.LearnerSettings settings, V1.LearnerSettings? overrides)
    {
        var merged = settings.Clone();
        if (overrides is { HiddenLayers.Count: > 0 })
            merged.HiddenLayers.Clear();
        merged.MergeFrom(overrides);
        return merged;
    }

    /// <summary>The settings with the learner's defaults filled in, checked.</summary>
    public static V1.LearnerSettings Resolve(this V1.LearnerSettings? given, V1.Learner learner, int goods)
    {
        var settings = Defaults(learner, goods).With(given);
        Require.InRange(settings.ScaleTo, 0, 1e9, "scale_to");
        if (learner is V1.Learner.Dnn or V1.Learner.Mvnn)
        {
            Require.InRange(settings.HiddenLayers.Count, 1, Limits.Layers, "hidden_layers");
            var widths = Require.Each(settings.HiddenLayers, "hidden_layers", units =>
                Require.InRange(units, 1, Limits.LayerWidth, "")
            );
            Require.AtMost(
                widths.Prepend(goods).Zip(widths.Append(1), (inputs, units) => (long)inputs * units).Sum(),
                Limits.NetworkWeights,
                "hidden_layers",
                "weights"
            );
            Require.InRange(settings.Epochs, 1, 100_000, "epochs");
            Require.InRange(settings.BatchSize, 1, Limits.ReportsPerBidder, "batch_size");
            Require.InRange(settings.LearningRate, 1e-9, 10, "learning_rate");
            Require.InRange(settings.L1, 0, 1e3, "l1");
            Require.InRange(settings.L2, 0, 1e3, "l2");
            Require.InRange(settings.Dropout, 0, 0.9, "dropout");
            Require.InRange(settings.Attempts, 1, 100, "attempts");
            Require.Defined(settings.Loss, "loss");
        }
        else if (learner == V1.Learner.Catalogue)
        {
            Require.InRange(settings.Iterations, 1, 1000, "iterations");
            Require.Text(settings.SiteLabel, "site_label");
        }
        else
        {
            Require.InRange(settings.C, 1e-9, 1e15, "c");
            Require.Amount(settings.Epsilon, "epsilon");
            Require.InRange(settings.Gamma, 0, 1e6, "gamma");
        }

        return settings;
    }

    /// <summary>The settings, checked.</summary>
    public static V1.SolverSettings Resolve(this V1.SolverSettings? given)
    {
        var settings = given?.Clone() ?? new();
        settings.Method = Require.Defined(settings.Method, "method").Or(V1.Method.Auto);
        settings.Tightening = Require.Defined(settings.Tightening, "tightening").Or(V1.Tightening.Interval);
        settings.BigM = settings.HasBigM ? Require.InRange(settings.BigM, 1e-6, 1e9, "big_m") : 3000;
        settings.Effort = settings.HasEffort ? Require.InRange(settings.Effort, 0.01, 10_000, "effort") : 1;
        Require.InRange(settings.RelativeGap, 0, 1, "relative_gap");
        if (settings.TimeLimit is { } limit)
            limit.Checked(0.001, 86_400, "time_limit");
        return settings;
    }

    public static TimeSpan Checked(
        this Google.Protobuf.WellKnownTypes.Duration duration,
        double leastSeconds,
        double mostSeconds,
        string field
    )
    {
        Require.That(
            duration.Seconds >= 0 && duration.Nanos is >= 0 and < 1_000_000_000,
            field,
            "must be a positive duration"
        );
        return TimeSpan.FromSeconds(
            Require.InRange(duration.Seconds + duration.Nanos * 1e-9, leastSeconds, mostSeconds, $"{field} (seconds)")
        );
    }

    // All scale the values, so that they work in cents as in billions.
    private static V1.LearnerSettings Defaults(V1.Learner learner, int goods) =>
        learner switch
        {
            V1.Learner.Dnn => new()
            {
                ScaleTo = 200,
                HiddenLayers = { 32, 32 },
                Epochs = 512,
                BatchSize = 32,
                LearningRate = 0.01,
                L1 = 1e-5,
                L2 = 0.01,
                Dropout = 0.05,
                Loss = V1.Loss.Mae,
                Attempts = 3,
            },
            V1.Learner.Mvnn => new()
            {
                ScaleTo = 1,
                HiddenLayers = { 64 },
                Epochs = 250,
                BatchSize = 2,
                LearningRate = 0.002,
                L1 = 0,
                L2 = 2e-7,
                Dropout = 0,
                Loss = V1.Loss.Mae,
                Attempts = 3,
            },
            V1.Learner.Catalogue => new() { Iterations = 25 },
            V1.Learner.SvrLinear => new()
            {
                ScaleTo = 1,
                C = 100,
                Epsilon = 1e-6,
                Gamma = 0,
            },
            V1.Learner.SvrQuadratic => new()
            {
                ScaleTo = 1,
                C = 100,
                Epsilon = 1e-6,
                Gamma = 0.25 / goods,
            },
            V1.Learner.SvrGaussian => new()
            {
                ScaleTo = 1,
                C = 1000,
                Epsilon = 1e-6,
                Gamma = 0.25 / goods,
            },
            V1.Learner.SvrExponential => new()
            {
                ScaleTo = 1,
                C = 1000,
                Epsilon = 1e-6,
                Gamma = 0.25 / Math.Sqrt(goods),
            },
            _ => throw new InputException(
                "learner",
                $"must be one of {string.Join(", ", Choices.Of(typeof(V1.Learner)).Select(Choices.Spelling))}"
            ),
        };
}
