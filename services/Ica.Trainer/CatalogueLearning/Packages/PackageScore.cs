using System.Numerics;
using System.Runtime.CompilerServices;
using Ica.Core.Numerics;

namespace Ica.Trainer.CatalogueLearning.Packages;

/// <summary>
/// Scores a package while it changes one good at a time: the score is the sum of the odds of the reports that hold it.
/// Reports run along the vectors.
/// </summary>
internal sealed class PackageScore
{
    private readonly int reportCount;
    private readonly int[][] countsByGood;

    /// <summary>For each report, the number of the package's goods that it has too few of.</summary>
    private readonly int[] lacking;

    public PackageScore(Report[] reports, int goods)
    {
        reportCount = reports.Length;
        var width = Lanes.Pad(reports.Length, Vector<int>.Count);
        lacking = new int[width];
        Odds = new int[width];

        countsByGood = [.. Enumerable.Range(0, goods).Select(_ => new int[width])];
        foreach (var (index, report) in reports.Index())
        {
            foreach (var (good, count) in report.Bundle.Lots)
                countsByGood[good][index] = count;
        }
    }

    /// <summary>For each report, the log odds that it adds if it holds the package.</summary>
    public int[] Odds { get; }

    public bool IsHeldBy(int report) => lacking[report] == 0;

    /// <summary>A peer is a report of the package's value that has no explanation yet.</summary>
    public bool IsPeer(int report) => Odds[report] > 0;

    public int[] Peers() => [.. Enumerable.Range(0, reportCount).Where(IsPeer)];

    public int CountIn(int report, int good) => countsByGood[good][report];

    /// <summary>Starts again from the empty package, which every report holds.</summary>
    public void Reset() => Array.Clear(lacking);

    /// <summary>Changes the package's count of one good, and gives the new score.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Change(int good, int before, int after)
    {
        // lacking += [held < after] - [held < before], and score = sum of the odds where lacking is 0.
        // A comparison that holds gives -1, so the signs below are reversed.
        var counts = countsByGood[good];
        var score = Vector<int>.Zero;
        for (var r = 0; r < counts.Length; r += Vector<int>.Count)
        {
            var held = new Vector<int>(counts, r);
            var lackedBefore = Vector.LessThan(held, new Vector<int>(before));
            var lacksAfter = Vector.LessThan(held, new Vector<int>(after));
            var lack = new Vector<int>(lacking, r) + lackedBefore - lacksAfter;
            lack.CopyTo(lacking, r);
            score += Vector.Equals(lack, Vector<int>.Zero) & new Vector<int>(Odds, r);
        }

        return Vector.Sum(score);
    }
}
