using Ica.Core.Models;
using Ica.Core.Numerics;
using Ica.Solver.Bounds;

namespace Ica.Solver.Search.Walkers;

/// <summary>Units of a good that are gained or, if negative, lost. A list of changes may repeat a good.</summary>
internal readonly record struct Change(int Good, int Units);

/// <summary>
/// A model's value at a bundle that changes a little at a time, which is far cheaper than evaluating it afresh.
/// </summary>
internal abstract class Walker
{
    public static Walker For(ValueModel model, int[] units, Arena arena) =>
        model switch
        {
            Network network => ForNetwork(network, units, arena),
            QuadraticForm form => new QuadraticWalker(form),
            KernelExpansion expansion => new KernelWalker(expansion, units),
            SiteModel sites => new SiteWalker(sites, units.Length, arena),
            PackageModel packages => new PackageWalker(packages, units.Length),
            _ => throw new ArgumentException($"No walker for a {model.GetType().Name}.", nameof(model)),
        };

    /// <summary>Bundles to jump to, because no small move leads towards them.</summary>
    public virtual Bundle[] Targets => [];

    /// <summary>Makes what follows the next reset independent of all earlier moves, down to the rounding.</summary>
    public virtual void Forget() { }

    /// <summary>Goes to the empty bundle and gives its value.</summary>
    public abstract double Reset();

    /// <summary>The value after the changes. The walker stays where it is.</summary>
    public abstract double Try(ReadOnlySpan<Change> changes);

    /// <summary>Makes the changes, which must be those last tried.</summary>
    public abstract void Accept(ReadOnlySpan<Change> changes);

    private static Walker ForNetwork(Network network, int[] units, Arena arena)
    {
        var live = NetworkBounds.WithoutDeadUnits(network, units);
        Walker layers = Lanes.AreWide
            ? new NetworkWalker<WideLanes>(live, arena)
            : new NetworkWalker<PortableLanes>(live, arena);
        return network.Skip.Length == 0 ? layers : new SkipWalker(layers, network.SkipPrices());
    }
}
