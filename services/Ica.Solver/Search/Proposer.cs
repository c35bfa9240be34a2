using System.Runtime.CompilerServices;

namespace Ica.Solver.Search;

/// <summary>Draws random moves, and leaves each in the state as its proposal.</summary>
internal sealed class Proposer(SearchState state, Neighbourhood neighbourhood, Rng rng)
{
    // One roll picks the kind of move, and its remainder the variant. Each kind takes the rolls from the end of the
    // one before to its own: transfers (multiple ones first), swaps, regroupings of a group, and of all units.
    private const int Rolls = 1000;
    private const int MultipleTransfersEnd = 60;
    private const int TransfersEnd = 450;
    private const int SwapsEnd = 700;
    private const int GroupsEnd = 995;

    // Without groups, transfers and swaps share the groups' rolls.
    private const int TransfersEndWithoutGroups = 700;
    private const int SwapsEndWithoutGroups = GroupsEnd;

    /// <summary>An owner with targets jumps in all but one of this many of its moves.</summary>
    private const int JumpOdds = 16;

    /// <summary>Beyond this many units, regrouping them all gets rarer as it gets costlier.</summary>
    private const int CheapUnits = 100;

    private const int MostExtraTransfers = 3;
    private const int NearbyUnits = 4;
    private const int Regroupings = 3;

    private readonly int unitCount = neighbourhood.AllUnits.Length;
    private readonly int transfersEnd = neighbourhood.Groups.Length > 0 ? TransfersEnd : TransfersEndWithoutGroups;
    private readonly int swapsEnd = neighbourhood.Groups.Length > 0 ? SwapsEnd : SwapsEndWithoutGroups;

    /// <summary>What two owners do with their holdings within a set of units.</summary>
    private enum Regrouping
    {
        HandOver,
        Exchange,

        /// <summary>The receiver takes the whole set, whoever holds it.</summary>
        TakeAll,
    }

    /// <summary>A transfer of one unit or, to an owner with targets, a jump.</summary>
    public void ProposeSimpleMove()
    {
        var unit = rng.Below(unitCount);
        var receiver = AnyOwner();
        if (HasTargets(receiver))
            Jump(receiver);
        else
            state.Give(unit, receiver);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ProposeMove()
    {
        var roll = rng.Below(Rolls);
        var unit = rng.Below(unitCount);
        var giver = state.Owners[unit];
        var receiver = rng.Below(state.Seller);
        if (receiver == giver)
            receiver = state.Seller;

        // Single units are mostly of no use to an owner with targets, and only stand in others' way.
        if (HasTargets(receiver) && rng.Below(JumpOdds) > 0)
            Jump(receiver);
        else if (roll < transfersEnd)
            Transfer(unit, receiver, roll);
        else if (roll < swapsEnd)
            Swap(unit, giver, roll);
        else if (roll < GroupsEnd)
            RegroupAnyGroup(receiver, RegroupingOf(roll));
        else if (rng.Below(unitCount) < CheapUnits)
            Regroup(neighbourhood.AllUnits, giver, receiver, RegroupingOf(roll));
    }

    private static Regrouping RegroupingOf(int roll) => (Regrouping)(roll % Regroupings);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool HasTargets(int owner) => state.TargetsOf(owner).Length > 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int AnyOwner() => rng.Below(state.Seller + 1);

    /// <summary>Now and then a few transfers at once, which can step over excluded bundles.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Transfer(int unit, int receiver, int roll)
    {
        state.Give(unit, receiver);

        var extraTransfers = roll < MultipleTransfersEnd ? 1 + roll % MostExtraTransfers : 0;
        for (var transfer = 0; transfer < extraTransfers; transfer++)
        {
            var extraUnit = rng.Below(unitCount);
            state.Give(extraUnit, AnyOwner());
        }
    }

    /// <summary>Half the time with a unit nearby in the catalogue, where related goods stand.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Swap(int unit, int owner, int roll)
    {
        var other = roll % 2 == 0 ? rng.Below(unitCount) : AnyUnitNear(unit);
        state.Give(unit, state.Owners[other]);
        state.Give(other, owner);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int AnyUnitNear(int unit)
    {
        var offset = rng.Below(2 * NearbyUnits + 1) - NearbyUnits;
        return Math.Clamp(unit + offset, 0, unitCount - 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void RegroupAnyGroup(int receiver, Regrouping regrouping)
    {
        var group = neighbourhood.Groups[rng.Below(neighbourhood.Groups.Length)];
        var unit = group[rng.Below(group.Length)];
        Regroup(group, state.Owners[unit], receiver, regrouping);
    }

    private void Regroup(int[] units, int giver, int receiver, Regrouping regrouping)
    {
        foreach (var unit in units)
        {
            var owner = state.Owners[unit];
            if (owner == giver || regrouping == Regrouping.TakeAll)
                state.Give(unit, receiver);
            else if (owner == receiver && regrouping == Regrouping.Exchange)
                state.Give(unit, giver);
        }
    }

    /// <summary>A member gives up what it has and takes one of its targets, from unsold units where it can.</summary>
    private void Jump(int member)
    {
        var targets = state.TargetsOf(member);
        var target = targets[rng.Below(targets.Length)];

        GiveUpEverything(member);
        for (var lot = 0; lot < target.Goods.Length; lot++)
        {
            var units = neighbourhood.UnitsOf[target.Goods[lot]];
            var stillWanted = Take(member, units, target.Counts[lot], onlyUnsold: true);
            Take(member, units, stillWanted, onlyUnsold: false);
        }
    }

    /// <summary>Takes units in turn from a random one on, and gives the number that are still wanted.</summary>
    private int Take(int member, int[] units, int wanted, bool onlyUnsold)
    {
        var first = rng.Below(units.Length);
        for (var step = 0; step < units.Length && wanted > 0; step++)
        {
            var unit = units[(first + step) % units.Length];
            var owner = state.Owners[unit];
            var isAvailable = onlyUnsold ? owner == state.Seller : owner != member;
            if (!isAvailable)
                continue;

            // An owner who loses a part of its own target has no use for the rest.
            if (HasTargets(owner))
                GiveUpEverything(owner);
            state.Give(unit, member);
            wanted--;
        }

        return wanted;
    }

    private void GiveUpEverything(int member) =>
        Regroup(neighbourhood.AllUnits, member, state.Seller, Regrouping.HandOver);
}
