using System.Runtime.CompilerServices;
using Ica.Solver.Search.Walkers;

namespace Ica.Solver.Search;

/// <summary>A 64-bit key for each bundle: the sum of a random number per unit, so a move updates it at once.</summary>
internal sealed class BundleKeys
{
    public const ulong OfEmptyBundle = 0;

    private readonly ulong[] keyOfGood;

    public BundleKeys(int goods)
    {
        var rng = new Rng(0);
        keyOfGood = [.. Enumerable.Range(0, goods).Select(_ => rng.Next())];
    }

    public ulong Of(Bundle bundle)
    {
        var key = OfEmptyBundle;
        for (var lot = 0; lot < bundle.Goods.Length; lot++)
            key += keyOfGood[bundle.Goods[lot]] * (ulong)bundle.Counts[lot];
        return key;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong After(ulong key, ReadOnlySpan<Change> changes)
    {
        foreach (var change in changes)
            key += keyOfGood[change.Good] * (ulong)change.Units;
        return key;
    }
}
