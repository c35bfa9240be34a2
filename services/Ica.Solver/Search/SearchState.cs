using System.Runtime.CompilerServices;
using Ica.Solver.Search.Walkers;

namespace Ica.Solver.Search;

/// <summary>
/// Who owns each unit, and a proposed move that is then kept or undone. Owners are positions in the economy; the last
/// is the seller.
/// </summary>
internal sealed class SearchState
{
    /// <summary>Dwarfs any real change of value, so a bidder leaves an excluded bundle and never returns.</summary>
    private const double ExclusionPenalty = 1e40;

    /// <summary>A jump moves each unit at most twice, and a multiple transfer moves at most this many.</summary>
    private const int MostLooseTransfers = 4;

    private readonly Member[] members;
    private readonly int[] goodOfUnit;
    private readonly double[] reservePrices;
    private readonly BundleKeys keys;
    private readonly Bundle[][] targets;

    // The proposal: its transfers in order, and the members that they touch.
    private readonly Transfer[] transfers;
    private readonly Member[] touched;
    private int transferCount;
    private int touchedCount;

    /// <param name="walkers">One per member of the economy.</param>
    public SearchState(Market market, Problem problem, Walker[] walkers, Neighbourhood neighbourhood)
    {
        goodOfUnit = neighbourhood.GoodOfUnit;
        reservePrices = market.Catalogue.ReservePrices;
        keys = neighbourhood.Keys;

        Bundle[] targetsOfSeller = [];
        targets = [.. walkers.Select(walker => walker.Targets), targetsOfSeller];

        members = new Member[walkers.Length];
        foreach (var (position, bidder) in problem.Economy.Index())
        {
            var walker = walkers[position];
            walker.Forget();
            HashSet<ulong> excludedKeys = [.. problem.Excluded[bidder].Select(keys.Of)];
            members[position] = new Member(walker, market.Bidders[bidder].Limits, market.Catalogue.Count, excludedKeys);
        }

        Owners = new int[goodOfUnit.Length];
        transfers = new Transfer[2 * goodOfUnit.Length + MostLooseTransfers];
        touched = new Member[members.Length];
    }

    /// <summary>Each unit's owner, with the proposal.</summary>
    public int[] Owners { get; }

    public int Seller => members.Length;

    /// <summary>The objective without the proposal.</summary>
    public double Value
    {
        get
        {
            var value = 0.0;
            foreach (var member in members)
                value += member.IsExcluded ? -ExclusionPenalty : member.Surplus;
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
        UndoTransfers(owners);
    }

    /// <summary>Each member's bundle, given each unit's owner.</summary>
    public Bundle[] Bundles(int[] owners)
    {
        var units = Enumerable.Range(0, owners.Length);
        var goodsOfOwner = units.ToLookup(unit => owners[unit], unit => goodOfUnit[unit]);
        return [.. members.Select((_, owner) => Bundle.Of(goodsOfOwner[owner]))];
    }

    /// <summary>Adds one transfer to the proposal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Give(int unit, int receiver)
    {
        var giver = Owners[unit];
        if (giver == receiver)
            return;

        transfers[transferCount++] = new Transfer(unit, giver);
        Owners[unit] = receiver;
        ProposeTo(giver, goodOfUnit[unit], -1);
        ProposeTo(receiver, goodOfUnit[unit], 1);
    }

    /// <summary>What the proposal adds to the objective; minus infinity if it breaks a limit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Gain()
    {
        for (var k = 0; k < touchedCount; k++)
        {
            if (!touched[k].KeepsLimits())
                return double.NegativeInfinity;
        }

        var gain = 0.0;
        var newlyExcluded = 0;
        for (var k = 0; k < touchedCount; k++)
        {
            var member = touched[k];
            member.Try(reservePrices, keys);
            gain += member.TriedSurplus - member.Surplus;
            newlyExcluded += (member.TriedIsExcluded ? 1 : 0) - (member.IsExcluded ? 1 : 0);
        }

        return gain - newlyExcluded * ExclusionPenalty;
    }

    /// <summary>Ends the proposal. Keeping it needs a finite <see cref="Gain"/> first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Settle(bool keep)
    {
        for (var k = touchedCount - 1; k >= 0; k--)
            touched[k].Settle(keep);
        if (!keep)
            UndoTransfers(Owners);

        touchedCount = 0;
        transferCount = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void UndoTransfers(int[] owners)
    {
        for (var k = transferCount - 1; k >= 0; k--)
            owners[transfers[k].Unit] = transfers[k].Giver;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ProposeTo(int owner, int good, int units)
    {
        if (owner == Seller)
            return;

        var member = members[owner];
        if (!member.IsTouched)
            touched[touchedCount++] = member;
        member.Propose(new Change(good, units));
    }

    private readonly record struct Transfer(int Unit, int Giver);
}
