using System.Runtime.CompilerServices;
using Ica.Core.Models;

namespace Ica.Solver.Search.Walkers;

/// <summary>Keeps the number of units that each package still lacks.</summary>
internal sealed class PackageWalker : Walker
{
    private readonly PackageModel model;
    private readonly Need[][] needsByGood;
    private readonly int[] packageSizes;
    private readonly int[] counts;
    private int[] lacking;
    private int[] triedLacking;
    private int unitsHeld;

    public PackageWalker(PackageModel model, int goods)
    {
        this.model = model;
        Targets = [.. model.Packages.Select(package => package.Bundle)];
        needsByGood = NeedsByGood(Targets, goods);
        packageSizes = [.. Targets.Select(bundle => bundle.Size)];

        counts = new int[goods];
        lacking = new int[packageSizes.Length];
        triedLacking = new int[packageSizes.Length];
    }

    public override Bundle[] Targets { get; }

    public override double Reset()
    {
        Array.Clear(counts);
        unitsHeld = 0;
        packageSizes.CopyTo(lacking, 0);
        return Try([]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Try(ReadOnlySpan<Change> changes)
    {
        lacking.CopyTo(triedLacking, 0);
        var triedUnitsHeld = unitsHeld;
        foreach (var (good, units) in changes)
        {
            var before = counts[good];
            var after = before + units;
            foreach (var need in needsByGood[good])
                triedLacking[need.Package] += Math.Min(need.Units, before) - Math.Min(need.Units, after);

            counts[good] = after;
            triedUnitsHeld += units;
        }

        // The counts moved only so that a repeated good would see its earlier changes.
        foreach (var (good, units) in changes)
            counts[good] -= units;

        return TriedValue(triedUnitsHeld);
    }

    public override void Accept(ReadOnlySpan<Change> changes)
    {
        (lacking, triedLacking) = (triedLacking, lacking);
        foreach (var (good, units) in changes)
        {
            counts[good] += units;
            unitsHeld += units;
        }
    }

    private static Need[][] NeedsByGood(Bundle[] packages, int goods)
    {
        List<Need>[] needs = [.. Enumerable.Range(0, goods).Select(_ => new List<Need>())];
        foreach (var (package, bundle) in packages.Index())
        {
            foreach (var (good, count) in bundle.Lots)
                needs[good].Add(new Need(package, count));
        }

        return [.. needs.Select(ofGood => ofGood.ToArray())];
    }

    /// <summary>The value of the best complete package, or of none, less the disposal of all other units.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double TriedValue(int units)
    {
        var best = 0.0;
        for (var package = 0; package < packageSizes.Length; package++)
        {
            if (triedLacking[package] == 0)
                best = Math.Max(best, model.Packages[package].Value + model.DisposalCost * packageSizes[package]);
        }

        return best - model.DisposalCost * units;
    }

    /// <summary>How many units of some good a package needs.</summary>
    private readonly record struct Need(int Package, int Units);
}
