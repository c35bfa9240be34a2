using System.Numerics;
using System.Runtime.CompilerServices;
using Ica.Core.Numerics;

namespace Ica.Trainer.Packages;

/// <summary>
/// Draws sets of packages that explain reports. Each report with a value holds a package of that value, which lies within no cheaper report.
/// Small packages are likelier, and so is one that explains several reports.
/// </summary>
internal sealed class PackagePosterior
{
    /// <summary>The number of goods that a package is expected to have.</summary>
    private const double TypicalGoods = 3;

    /// <summary>The log odds that two reports of one value owe it to the same package.</summary>
    private const int Coincidence = 4;

    private const int Impossible = -100_000;
    private const int Sweeps = 6;

    private readonly Report[] reports;
    private readonly double tolerance;
    private readonly double goodCost;
    private readonly int[][] countsByGood;

    /// <summary>For each report, the goods of the current package that it has too few of, and the log odds that it adds if there are none.</summary>
    private readonly int[] lacking;
    private readonly int[] odds;

    /// <param name="tolerance">The relative difference within which two values count as the same.</param>
    public PackagePosterior(Report[] reports, int goods, double tolerance)
    {
        var width = Lanes.Pad(reports.Length, Vector<int>.Count);
        (this.reports, this.tolerance, goodCost, lacking, odds) = (
            reports,
            tolerance,
            Math.Log(Math.Max(1, goods / TypicalGoods - 1)),
            new int[width],
            new int[width]
        );
        countsByGood = [.. Enumerable.Range(0, goods).Select(_ => new int[width])];
        foreach (var (r, report) in reports.Index())
        {
            foreach (var (good, count) in report.Bundle.Lots)
                countsByGood[good][r] = count;
        }
    }

    public Report[] Draw(Rng rng, CancellationToken cancel)
    {
        var (packages, explained) = (new List<Report>(), Array.ConvertAll(reports, report => report.Value == 0));
        foreach (var r in rng.Shuffle([.. Enumerable.Range(0, reports.Length)]))
        {
            if (explained[r])
                continue;
            cancel.ThrowIfCancellationRequested();
            var (bundle, value) = reports[r];
            for (var k = 0; k < reports.Length; k++)
            {
                // A cheaper report that holds the whole bundle contradicts it, and can rule nothing out.
                var other = reports[k];
                odds[k] =
                    other.Value < value * (1 - tolerance) ? (bundle.FitsIn(other.Bundle) ? 0 : Impossible)
                    : other.Value * (1 - tolerance) <= value && !explained[k] ? Coincidence
                    : 0;
            }

            packages.Add(new(PackageWithin(bundle, rng), value));
            for (var k = 0; k < reports.Length; k++)
                explained[k] |= lacking[k] == 0 && odds[k] > 0;
        }

        return [.. packages];
    }

    /// <summary>Starts from what the bundle shares with other reports of its value, and goes on by Metropolis steps, one good at a time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Bundle PackageWithin(Bundle bundle, Rng rng)
    {
        int[] goods = [.. bundle.Goods],
            counts = new int[goods.Length],
            order = [.. Enumerable.Range(0, goods.Length)];
        var (score, size) = (0, 0);
        Array.Clear(lacking);
        foreach (var k in order)
            Set(k, bundle.Counts[k]);
        foreach (var peer in rng.Shuffle([.. Enumerable.Range(0, reports.Length).Where(r => odds[r] > 0)]))
        {
            if (lacking[peer] == 0)
                continue;
            int[] before = [.. counts];
            foreach (var k in order)
                Set(k, Math.Min(counts[k], countsByGood[goods[k]][peer]));
            foreach (var k in score < 0 || size == 0 ? order : [])
                Set(k, before[k]);
        }

        for (var sweep = 0; sweep < Sweeps; sweep++)
        {
            foreach (var k in rng.Shuffle(order))
            {
                var (count, most, before) = (counts[k], bundle.Counts[k], score - goodCost * size);
                Set(k, count > 0 && (most == 1 || rng.Below(2) == 0) ? 0 : 1 + rng.Below(most));
                if (size == 0 || score < 0 || rng.Uniform() >= Math.Exp(score - goodCost * size - before))
                    Set(k, count);
            }
        }

        return Bundle.FromLots([.. goods.Where((_, k) => counts[k] > 0)], [.. counts.Where(count => count > 0)]);

        void Set(int k, int count)
        {
            if (count != counts[k])
                (score, size, counts[k]) = (
                    Rescore(countsByGood[goods[k]], counts[k], count),
                    size + Math.Sign(count) - Math.Sign(counts[k]),
                    count
                );
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Rescore(int[] held, int before, int after)
    {
        var score = Vector<int>.Zero;
        for (var r = 0; r < held.Length; r += Vector<int>.Count)
        {
            // A comparison that holds gives -1.
            var lack =
                new Vector<int>(lacking, r)
                + Vector.LessThan(new(held, r), new Vector<int>(before))
                - Vector.LessThan(new(held, r), new Vector<int>(after));
            lack.CopyTo(lacking, r);
            score += Vector.Equals(lack, Vector<int>.Zero) & new Vector<int>(odds, r);
        }

        return Vector.Sum(score);
    }
}
