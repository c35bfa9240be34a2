using System.Runtime.CompilerServices;
using Ica.Core.Models;

namespace Ica.Solver.Search;

/// <summary>Keeps the squared distance to each centre. Distances are small whole numbers, so the kernel is mostly looked up.</summary>
internal sealed class KernelWalker : Walker
{
    private readonly KernelExpansion model;
    private readonly int[][] centresByGood;
    private readonly double[] kernels;
    private readonly int[] counts;
    private int[] distances;
    private int[] triedDistances;

    public KernelWalker(KernelExpansion model, int[] units)
    {
        (this.model, counts, distances, triedDistances) = (
            model,
            new int[units.Length],
            new int[model.Centres.Length],
            new int[model.Centres.Length]
        );
        centresByGood = [.. units.Select((_, g) => model.Centres.Select(centre => centre[g]).ToArray())];
        kernels = [.. Enumerable.Range(0, Math.Min(4096, units.Sum(count => count * count) + 1)).Select(model.Kernel)];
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
        distances.CopyTo(triedDistances, 0);
        foreach (var (good, units) in changes)
        {
            var (centres, growth) = (centresByGood[good], units * (2 * counts[good] + units));
            for (var k = 0; k < centres.Length; k++)
                triedDistances[k] += growth - 2 * units * centres[k];
            counts[good] += units;
        }

        foreach (var (good, units) in changes)
            counts[good] -= units;
        var value = 0.0;
        for (var k = 0; k < triedDistances.Length; k++)
            value +=
                model.Coefficients[k]
                * (triedDistances[k] < kernels.Length ? kernels[triedDistances[k]] : model.Kernel(triedDistances[k]));
        return value;
    }

    public override void Accept(ReadOnlySpan<Change> changes)
    {
        (distances, triedDistances) = (triedDistances, distances);
        foreach (var (good, units) in changes)
            counts[good] += units;
    }
}
