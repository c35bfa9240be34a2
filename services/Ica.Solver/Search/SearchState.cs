using System.Runtime.CompilerServices;

namespace Ica.Solver.Search;

/// <summary>Who owns each unit, and a proposed move that is then kept or undone. Owners are positions in the economy; the last is the seller.</summary>
internal sealed class SearchState
{
    /// <summary>Dwarfs any real change of value, so a bidder leaves an excluded bundle at once and never returns.</summary>
    private const double ExclusionPenalty = 1e40;

    private readonly Member[] members;
    private readonly int[] goodOfUnit;
    private readonly double[] reserves;
    private readonly BundleKeys keys;
    private readonly Bundle[][] targets;
    private readonly (int Unit, int From)[] moved;
    private readonly Member[] touched;
    private int movedCount;
    private int touchedCount;

    public SearchState(Market market, Problem problem, Walker[] walkers, Neighbourhood neighbourhood)
    {
        var catalogue = market.Catalogue;
        foreach (var walker in walkers)
            walker.Forget();
        (goodOfUnit, reserves, keys, targets) = (
            neighbourhood.GoodOfUnit,
            catalogue.ReservePrices,
            neighbourhood.Keys,
            [.. walkers.Select(walker => walker.Targets), []]
        );
        members =
        [
            .. problem.Economy.Select(
                (i, k) =>
                    new Member(
                        walkers[k],
                        [
                            .. market
                                .Bidders[i]
                                .Limits.Select(limit =>
                                    (
                                        catalogue.Units.Select((_, g) => limit.Covers(g) ? 1 : 0).ToArray(),
                                        limit.MaxUnits
                                    )
                                ),
                        ],
                        [.. problem.Excluded[i].Select(keys.Of)]
                    )
            ),
        ];
        (Owners, moved, touched) = (
            new int[goodOfUnit.Length],
            new (int, int)[2 * goodOfUnit.Length + 4],
            new Member[members.Length]
        );
    }

    public int[] Owners { get; }

    public int Seller => members.Length;

    /// <summary>The objective without the proposal.</summary>
    public double Value
    {
        get
        {
            var value = 0.0;
            foreach (var member in members)
                value += member.IsExcluded ? -ExclusionPenalty : member.Value;
            return value;
        }
    }

    /// <summary>An owner's <see cref="Walker.Targets"/>. The seller has none.</summary>
    public Bundle[] TargetsOf(int owner) => targets[owner];

    /// <summary>Gives everything back to the seller.</summary>
    public void Reset()
    {
        Array.Fill(Owners, Seller);
        foreach (var member in members)
            member.Reset();
    }

    /// <summary>Copies the owners as they are without the proposal.</summary>
    public void CopyOwners(int[] owners)
    {
        Owners.CopyTo(owners, 0);
        for (var k = movedCount - 1; k >= 0; k--)
            owners[moved[k].Unit] = moved[k].From;
    }

    public Bundle[] Bundles(int[] owners)
    {
        var held = owners.Index().ToLookup(unit => unit.Item, unit => goodOfUnit[unit.Index]);
        return [.. members.Select((_, k) => Bundle.Of(held[k]))];
    }

    /// <summary>Adds one transfer to the proposal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Give(int unit, int owner)
    {
        var from = Owners[unit];
        if (from == owner)
            return;
        moved[movedCount++] = (unit, from);
        Owners[unit] = owner;
        Note(from, goodOfUnit[unit], -1);
        Note(owner, goodOfUnit[unit], 1);
    }

    /// <summary>What the proposal adds to the objective; minus infinity if it breaks a limit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Gain()
    {
        var (gain, violations) = (0.0, 0);
        for (var k = 0; k < touchedCount; k++)
        {
            if (!touched[k].KeepsLimits())
                return double.NegativeInfinity;
        }

        for (var k = 0; k < touchedCount; k++)
        {
            var member = touched[k];
            member.Try(reserves, keys);
            gain += member.TriedValue - member.Value;
            violations += (member.TriedIsExcluded ? 1 : 0) - (member.IsExcluded ? 1 : 0);
        }

        return gain - violations * ExclusionPenalty;
    }

    /// <summary>Ends the proposal. Keeping it needs a finite <see cref="Gain"/> first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Settle(bool keep)
    {
        while (touchedCount > 0)
            touched[--touchedCount].Settle(keep);
        for (var k = movedCount - 1; k >= 0 && !keep; k--)
            Owners[moved[k].Unit] = moved[k].From;
        movedCount = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Note(int owner, int good, int units)
    {
        if (owner != members.Length && members[owner].Note(new(good, units)))
            touched[touchedCount++] = members[owner];
    }

    private sealed class Member(Walker walker, (int[] Covered, int MaxUnits)[] limits, HashSet<ulong> excluded)
    {
        private Change[] changes = new Change[16];
        private int changeCount;
        private int[] held = new int[limits.Length];
        private int[] triedHeld = new int[limits.Length];
        private (ulong Key, double Reserve) now;
        private (ulong Key, double Reserve) tried;

        public double Value { get; private set; }

        public double TriedValue { get; private set; }

        public bool IsExcluded { get; private set; }

        public bool TriedIsExcluded { get; private set; }

        public void Reset()
        {
            Array.Clear(held);
            (now, Value, IsExcluded) = (default, walker.Reset(), excluded.Contains(0));
        }

        /// <summary>True for the proposal's first change to this member.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool Note(Change change)
        {
            if (changeCount == changes.Length)
                Array.Resize(ref changes, 2 * changeCount);
            changes[changeCount++] = change;
            return changeCount == 1;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool KeepsLimits()
        {
            var proposed = changes.AsSpan(0, changeCount);
            for (var l = 0; l < limits.Length; l++)
            {
                triedHeld[l] = held[l];
                foreach (var change in proposed)
                    triedHeld[l] += limits[l].Covered[change.Good] * change.Units;
                if (triedHeld[l] > limits[l].MaxUnits)
                    return false;
            }

            return true;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Try(double[] reserves, BundleKeys keys)
        {
            var proposed = changes.AsSpan(0, changeCount);
            var (key, reserve) = (keys.After(now.Key, proposed), now.Reserve);
            foreach (var change in proposed)
                reserve += reserves[change.Good] * change.Units;
            (tried, TriedValue, TriedIsExcluded) = (
                (key, reserve),
                walker.Try(proposed) - reserve,
                excluded.Count > 0 && excluded.Contains(key)
            );
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Settle(bool keep)
        {
            var proposed = changes.AsSpan(0, changeCount);
            changeCount = 0;
            if (!keep)
                return;
            walker.Accept(proposed);
            (now, Value, IsExcluded, held, triedHeld) = (tried, TriedValue, TriedIsExcluded, triedHeld, held);
        }
    }
}
