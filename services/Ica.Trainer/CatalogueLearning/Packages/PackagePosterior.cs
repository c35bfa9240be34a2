using System.Runtime.CompilerServices;

namespace Ica.Trainer.CatalogueLearning.Packages;

/// <summary>
/// Draws sets of packages that explain reports. Each report with a value holds a package of that value, which lies
/// within no cheaper report. Small packages are likelier, and so is one that explains several reports.
/// </summary>
/// <param name="tolerance">The relative difference within which two values count as the same.</param>
internal sealed class PackagePosterior(Report[] reports, int goods, double tolerance)
{
    /// <summary>The number of goods that a package is expected to have.</summary>
    private const double TypicalGoods = 3;

    /// <summary>The log odds that two reports of one value owe it to the same package.</summary>
    private const int Coincidence = 4;

    /// <summary>Log odds that no number of coincidences can make up for.</summary>
    private const int Impossible = -100_000;

    /// <summary>The prior log odds against any one good being in a package.</summary>
    private readonly double costPerGood = Math.Log(Math.Max(1, goods / TypicalGoods - 1));
    private readonly PackageScore score = new(reports, goods);

    /// <summary>Takes the reports in random order, and draws a package for each that is still unexplained.</summary>
    public Report[] Draw(Rng rng, CancellationToken cancel)
    {
        var packages = new List<Report>();
        var isExplained = Array.ConvertAll(reports, report => report.Value == 0);

        foreach (var index in rng.Shuffle([.. Enumerable.Range(0, reports.Length)]))
        {
            if (isExplained[index])
                continue;

            cancel.ThrowIfCancellationRequested();
            var report = reports[index];
            SetOdds(report, isExplained);

            var package = new PackageChain(report.Bundle, score, costPerGood, rng).Draw();
            packages.Add(new(package, report.Value));
            MarkExplained(isExplained);
        }

        return [.. packages];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SetOdds(Report report, bool[] isExplained)
    {
        for (var other = 0; other < reports.Length; other++)
            score.Odds[other] = OddsIfHeldBy(reports[other], isExplained[other], report);
    }

    /// <summary>The log odds that a package for the report gains if the other report holds it too.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int OddsIfHeldBy(Report other, bool isOtherExplained, Report report)
    {
        var isCheaper = other.Value < report.Value * (1 - tolerance);
        if (isCheaper)
        {
            // A cheaper report that holds the whole bundle contradicts it, and can rule nothing out.
            return report.Bundle.FitsIn(other.Bundle) ? 0 : Impossible;
        }

        var hasSameValue = other.Value * (1 - tolerance) <= report.Value;
        return hasSameValue && !isOtherExplained ? Coincidence : 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MarkExplained(bool[] isExplained)
    {
        for (var report = 0; report < isExplained.Length; report++)
            isExplained[report] |= score.IsHeldBy(report) && score.IsPeer(report);
    }
}
