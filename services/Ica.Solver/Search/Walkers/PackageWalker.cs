using System.Runtime.CompilerServices;
using Ica.Core.Models;

namespace Ica.Solver.Search;

/// <summary>Keeps the number of units that each package still lacks.</summary>
internal sealed class PackageWalker : Walker
{
    private readonly PackageModel model;
    private readonly (int Package, int Count)[][] needs;
    private readonly int[] sizes;
    private readonly int[] counts;
    private int[] lacking;
    private int[] triedLacking;
    private int held;

    public PackageWalker(PackageModel model, int goods)
    {
        var byGood = model
            .Packages.SelectMany((package, p) => package.Bundle.Lots.Select(lot => (lot.Good, Need: (p, lot.Count))))
            .ToLookup(entry => entry.Good, entry => entry.Need);
        (this.model, needs, sizes) = (
            model,
            [.. Enumerable.Range(0, goods).Select(g => byGood[g].ToArray())],
            [.. model.Packages.Select(package => package.Bundle.Size)]
        );
        (counts, lacking, triedLacking, Targets) = (
            new int[goods],
            new int[sizes.Length],
            new int[sizes.Length],
            [.. model.Packages.Select(package => package.Bundle)]
        );
    }

    public override Bundle[] Targets { get; }

    public override double Reset()
    {
        Array.Clear(counts);
        sizes.CopyTo(lacking, held = 0);
        return Try([]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Try(ReadOnlySpan<Change> changes)
    {
        lacking.CopyTo(triedLacking, 0);
        var (size, best) = (held, 0.0);
        foreach (var (good, units) in changes)
        {
            foreach (var (p, count) in needs[good])
                triedLacking[p] += Math.Min(count, counts[good]) - Math.Min(count, counts[good] + units);
            (counts[good], size) = (counts[good] + units, size + units);
        }

        foreach (var (good, units) in changes)
            counts[good] -= units;
        for (var p = 0; p < sizes.Length; p++)
        {
            if (triedLacking[p] == 0)
                best = Math.Max(best, model.Packages[p].Value + model.DisposalCost * sizes[p]);
        }

        return best - model.DisposalCost * size;
    }

    public override void Accept(ReadOnlySpan<Change> changes)
    {
        (lacking, triedLacking) = (triedLacking, lacking);
        foreach (var (good, units) in changes)
            (counts[good], held) = (counts[good] + units, held + units);
    }
}
