using System.Runtime.CompilerServices;
using Ica.Solver.Search.Walkers;

namespace Ica.Solver.Search;

/// <summary>One bidder in a search: its bundle as it is, and as it would be with the proposal ("tried").</summary>
/// <param name="excludedKeys">The <see cref="BundleKeys"/> of the bundles that it must not get.</param>
internal sealed class Member(Walker walker, AllocationLimit[] allocationLimits, int goods, HashSet<ulong> excludedKeys)
{
    private const int FirstChangeCapacity = 16;

    private readonly DenseLimit[] limits = [.. allocationLimits.Select(limit => DenseLimit.Of(limit, goods))];
    private Change[] changes = new Change[FirstChangeCapacity];
    private int changeCount;

    private int[] heldByLimit = new int[allocationLimits.Length];
    private int[] triedHeldByLimit = new int[allocationLimits.Length];
    private ulong key;
    private ulong triedKey;
    private double reserveCost;
    private double triedReserveCost;

    /// <summary>The bundle's value less its reserve prices.</summary>
    public double Surplus { get; private set; }

    public double TriedSurplus { get; private set; }

    public bool IsExcluded { get; private set; }

    public bool TriedIsExcluded { get; private set; }

    public bool IsTouched => changeCount > 0;

    /// <summary>Goes to the empty bundle.</summary>
    public void Reset()
    {
        Array.Clear(heldByLimit);
        key = BundleKeys.OfEmptyBundle;
        reserveCost = 0;
        Surplus = walker.Reset();
        IsExcluded = excludedKeys.Contains(key);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Propose(Change change)
    {
        if (changeCount == changes.Length)
            Array.Resize(ref changes, 2 * changeCount);
        changes[changeCount++] = change;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool KeepsLimits()
    {
        var proposed = changes.AsSpan(0, changeCount);
        for (var limit = 0; limit < limits.Length; limit++)
        {
            var held = heldByLimit[limit];
            foreach (var change in proposed)
                held += limits[limit].Covered[change.Good] * change.Units;

            triedHeldByLimit[limit] = held;
            if (held > limits[limit].MaxUnits)
                return false;
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Try(double[] reservePrices, BundleKeys keys)
    {
        var proposed = changes.AsSpan(0, changeCount);
        triedKey = keys.After(key, proposed);

        var cost = reserveCost;
        foreach (var change in proposed)
            cost += reservePrices[change.Good] * change.Units;
        triedReserveCost = cost;

        TriedSurplus = walker.Try(proposed) - triedReserveCost;
        TriedIsExcluded = excludedKeys.Count > 0 && excludedKeys.Contains(triedKey);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Settle(bool keep)
    {
        var proposed = changes.AsSpan(0, changeCount);
        changeCount = 0;
        if (!keep)
            return;

        walker.Accept(proposed);
        key = triedKey;
        reserveCost = triedReserveCost;
        Surplus = TriedSurplus;
        IsExcluded = TriedIsExcluded;
        (heldByLimit, triedHeldByLimit) = (triedHeldByLimit, heldByLimit);
    }

    /// <param name="Covered">For each good, 1 if it counts towards the limit and 0 if not.</param>
    private readonly record struct DenseLimit(int[] Covered, int MaxUnits)
    {
        public static DenseLimit Of(AllocationLimit limit, int goods)
        {
            int[] covered = [.. Enumerable.Range(0, goods).Select(good => limit.Covers(good) ? 1 : 0)];
            return new DenseLimit(covered, limit.MaxUnits);
        }
    }
}
