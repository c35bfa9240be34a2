using System.Runtime.CompilerServices;
using Ica.Core.Models;

namespace Ica.Solver.Search.Walkers;

/// <summary>
/// Keeps the squared distance to each centre. Distances are small whole numbers, so the kernel is mostly looked up.
/// </summary>
internal sealed class KernelWalker : Walker
{
    private const int MostTabulatedDistances = 4096;

    private readonly KernelExpansion model;
    private readonly int[][] centreCountsByGood;
    private readonly double[] kernelByDistance;
    private readonly int[] counts;
    private int[] distances;
    private int[] triedDistances;

    public KernelWalker(KernelExpansion model, int[] units)
    {
        this.model = model;
        counts = new int[units.Length];
        distances = new int[model.Centres.Length];
        triedDistances = new int[model.Centres.Length];
        centreCountsByGood = [.. units.Select((_, good) => model.Centres.Select(centre => centre[good]).ToArray())];

        var greatestDistance = units.Sum(count => count * count);
        var tabulated = Math.Min(MostTabulatedDistances, greatestDistance + 1);
        kernelByDistance = [.. Enumerable.Range(0, tabulated).Select(model.Kernel)];
    }

    public override double Reset()
    {
        Array.Clear(counts);
        distances = [.. model.Centres.Select(centre => KernelExpansion.SquaredDistance(centre, Bundle.Empty))];
        return Try([]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Try(ReadOnlySpan<Change> changes)
    {
        TryDistances(changes);

        // value = sum over centres k of coefficient[k] kernel(distance[k])
        var value = 0.0;
        for (var centre = 0; centre < triedDistances.Length; centre++)
        {
            var distance = triedDistances[centre];
            var kernel = distance < kernelByDistance.Length ? kernelByDistance[distance] : model.Kernel(distance);
            value += model.Coefficients[centre] * kernel;
        }

        return value;
    }

    public override void Accept(ReadOnlySpan<Change> changes)
    {
        (distances, triedDistances) = (triedDistances, distances);
        foreach (var (good, units) in changes)
            counts[good] += units;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void TryDistances(ReadOnlySpan<Change> changes)
    {
        distances.CopyTo(triedDistances, 0);

        // With x units held, u more, and c at the centre: (x + u - c)² - (x - c)² = u (2x + u) - 2uc.
        foreach (var (good, units) in changes)
        {
            var centreCounts = centreCountsByGood[good];
            var growth = units * (2 * counts[good] + units);
            for (var centre = 0; centre < centreCounts.Length; centre++)
                triedDistances[centre] += growth - 2 * units * centreCounts[centre];
            counts[good] += units;
        }

        // The counts moved only so that a repeated good would see its earlier changes.
        foreach (var (good, units) in changes)
            counts[good] -= units;
    }
}
