using Ica.Core.Sites;

namespace Ica.Trainer;

/// <summary>One model to train, validated and with every setting filled in.</summary>
internal sealed class Job
{
    public required Catalogue Catalogue { get; init; }

    public required V1.Learner Learner { get; init; }

    public required V1.LearnerSettings Settings { get; init; }

    public required Report[] Reports { get; init; }

    public required long Seed { get; init; }

    /// <summary>Training targets are the values times this.</summary>
    public required double Factor { get; init; }

    public required V1.LearnerState? WarmStart { get; init; }

    public required int Samples { get; init; }

    public required int Probes { get; init; }

    public required AllocationLimit[] Limits { get; init; }

    /// <summary><see cref="Grouping.Of"/> for the catalogue, worked out once for all jobs of a call.</summary>
    public required Func<string, Grouping[]> Groupings { get; init; }

    /// <summary>Whether there is anything to learn. A bidder who is silent or reports only zeros gets the zero model.</summary>
    public bool HasSignal => Reports.Any(report => report.Value > 0 && !report.Bundle.IsEmpty);

    public static Job Read(V1.TrainingJob message, Catalogue catalogue, Func<string, Grouping[]>? groupings = null)
    {
        Require.AtMost(message.Reports.Count, Core.Limits.ReportsPerBidder + 1, "reports", "reports");
        Require.That(message.Learner != default && Enum.IsDefined(message.Learner), "learner", "is required");
        var settings = Require.Within("settings", () => message.Settings.Resolve(message.Learner, catalogue.Count));
        var reports = Require.Each(message.Reports, "reports", report => report.ToCore(catalogue));
        var reference =
            Require.Amount(message.ReferenceValue, "reference_value") > 0
                ? message.ReferenceValue
                : reports.Select(report => report.Value).DefaultIfEmpty().Max();
        var factor = settings.ScaleTo > 0 && reference > 0 ? Math.Clamp(settings.ScaleTo / reference, 1e-20, 1e20) : 1;
        return new()
        {
            Catalogue = catalogue,
            Learner = message.Learner,
            Settings = settings,
            Reports = reports,
            Seed = message.Seed,
            Factor = factor,
            WarmStart = message.WarmStart,
            Samples = Require.InRange(message.Samples, 0, 100, "samples"),
            Probes = Require.InRange(message.Probes, 0, 100, "probes"),
            Limits = message.Limits.ToCore(catalogue),
            Groupings = groupings ?? (label => Grouping.Of(catalogue, label)),
        };
    }
}
