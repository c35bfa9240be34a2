using System.Runtime.CompilerServices;

namespace Ica.Solver.Search;

/// <summary>A 64-bit key for each bundle that follows a move in one step: the sum of a random number per unit. The empty bundle's is 0.</summary>
internal sealed class BundleKeys
{
    private readonly ulong[] ofGood;

    public BundleKeys(int goods)
    {
        var rng = new Rng(0);
        ofGood = [.. Enumerable.Range(0, goods).Select(_ => rng.Next())];
    }

    public ulong Of(Bundle bundle)
    {
        var key = 0UL;
        for (var k = 0; k < bundle.Goods.Length; k++)
            key += ofGood[bundle.Goods[k]] * (ulong)bundle.Counts[k];
        return key;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong After(ulong key, ReadOnlySpan<Change> changes)
    {
        foreach (var change in changes)
            key += ofGood[change.Good] * (ulong)change.Units;
        return key;
    }
}
