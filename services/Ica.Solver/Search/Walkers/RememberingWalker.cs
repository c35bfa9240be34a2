using System.Runtime.CompilerServices;
using Ica.Core.Numerics;

namespace Ica.Solver.Search.Walkers;

/// <summary>
/// Remembers a costly walker's latest values. Once a search has cooled it refuses most moves, and so proposes the same
/// bundles again and again.
/// </summary>
internal sealed unsafe class RememberingWalker(Walker inner, BundleKeys keys, Arena arena) : Walker
{
    private const int Slots = 1 << 11;

    /// <summary>2^64 over the golden ratio. Shifting all keys by it makes every remembered one stale.</summary>
    private const ulong OriginStep = 0x9E3779B97F4A7C15;

    private readonly Entry* entries = (Entry*)arena.Floats(Slots * sizeof(Entry) / sizeof(float));
    private ulong origin;
    private ulong key;
    private ulong triedKey;
    private bool wasRecalled;

    public override void Forget() => origin += OriginStep;

    public override double Reset()
    {
        key = origin + 1; // Not 0, the key of an unused slot.
        return inner.Reset();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Try(ReadOnlySpan<Change> changes)
    {
        triedKey = keys.After(key, changes);
        var entry = entries + triedKey % Slots;

        wasRecalled = entry->Key == triedKey;
        if (!wasRecalled)
            *entry = new Entry(triedKey, inner.Try(changes));
        return entry->Value;
    }

    public override void Accept(ReadOnlySpan<Change> changes)
    {
        if (key == triedKey)
            return;

        // The inner walker can accept only what it has tried.
        if (wasRecalled)
            inner.Try(changes);
        inner.Accept(changes);
        key = triedKey;
    }

    private readonly record struct Entry(ulong Key, double Value);
}
