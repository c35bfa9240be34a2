using Ica.Core.Sites;

namespace Ica.Trainer.Jobs;

/// <summary>One model to train, validated and with every setting filled in.</summary>
internal sealed class Job
{
    private const int MostSamples = 100;
    private const int MostProbes = 100;

    // Networks train in single precision, so the scale factor stays well within its range.
    private const double SmallestScaleFactor = 1e-20;
    private const double LargestScaleFactor = 1e20;

    public required Catalogue Catalogue { get; init; }

    public required V1.Learner Learner { get; init; }

    public required V1.LearnerSettings Settings { get; init; }

    public required Report[] Reports { get; init; }

    public required long Seed { get; init; }

    /// <summary>Training targets are the values times this.</summary>
    public required double ScaleFactor { get; init; }

    public required V1.LearnerState? WarmStart { get; init; }

    /// <summary>How many plausible models to draw beside the best one.</summary>
    public required int Samples { get; init; }

    /// <summary>How many informative bundles to propose as queries.</summary>
    public required int Probes { get; init; }

    public required AllocationLimit[] Limits { get; init; }

    /// <summary><see cref="Grouping.Of"/> for the catalogue, worked out once for all jobs of a call.</summary>
    public required Func<string, Grouping[]> Groupings { get; init; }

    /// <summary>
    /// Whether there is anything to learn. A bidder who is silent or reports only zeros gets the zero model.
    /// </summary>
    public bool HasSignal => Reports.Any(report => report.Value > 0 && !report.Bundle.IsEmpty);

    public static Job Read(V1.TrainingJob message, Catalogue catalogue, Func<string, Grouping[]>? groupings = null)
    {
        Require.AtMost(message.Reports.Count, Core.Limits.ReportsPerBidder + 1, "reports", "reports");
        Require.That(message.Learner != default && Enum.IsDefined(message.Learner), "learner", "is required");
        var settings = Require.Within("settings", () => message.Settings.Resolve(message.Learner, catalogue.Count));
        var reports = Require.Each(message.Reports, "reports", report => report.ToCore(catalogue));
        var referenceValue = ReferenceValue(message, reports);

        return new()
        {
            Catalogue = catalogue,
            Learner = message.Learner,
            Settings = settings,
            Reports = reports,
            Seed = message.Seed,
            ScaleFactor = FactorThatScales(referenceValue, settings.ScaleTo),
            WarmStart = message.WarmStart,
            Samples = Require.InRange(message.Samples, 0, MostSamples, "samples"),
            Probes = Require.InRange(message.Probes, 0, MostProbes, "probes"),
            Limits = message.Limits.ToCore(catalogue),
            Groupings = groupings ?? (label => Grouping.Of(catalogue, label)),
        };
    }

    /// <summary>The value that the caller gives, or else the largest report.</summary>
    private static double ReferenceValue(V1.TrainingJob message, Report[] reports)
    {
        if (Require.Amount(message.ReferenceValue, "reference_value") > 0)
            return message.ReferenceValue;

        return reports.Select(report => report.Value).DefaultIfEmpty().Max();
    }

    private static double FactorThatScales(double referenceValue, double scaleTo)
    {
        var isScaled = scaleTo > 0 && referenceValue > 0;
        return isScaled ? Math.Clamp(scaleTo / referenceValue, SmallestScaleFactor, LargestScaleFactor) : 1;
    }
}
