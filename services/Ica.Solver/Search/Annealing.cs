using System.Runtime.CompilerServices;

namespace Ica.Solver.Search;

/// <summary>Runs of simulated annealing on one problem.</summary>
/// <param name="coldest">The last temperature, as a share of the full one.</param>
internal sealed class Annealing(SearchState state, Neighbourhood neighbourhood, Rng rng, double coldest, Budget budget)
{
    private readonly int[] everything = [.. Enumerable.Range(0, state.Owners.Length)];
    private double typicalChange;
    private int runs;

    /// <summary>Starts from a random allocation. Later runs favour a few bidders, because a network is often flat around small bundles.</summary>
    public Result FromScratch(int moves)
    {
        var bidders = rng.Shuffle([.. Enumerable.Range(0, state.Seller)]);
        var favoured = runs++ == 0 ? bidders.Length : 1 + rng.Below(bidders.Length);
        state.Reset();
        foreach (var unit in rng.Shuffle([.. everything]))
        {
            state.Give(unit, bidders[rng.Below(favoured)]);
            state.Settle(state.Gain() > double.NegativeInfinity);
            if (unit % 256 == 0 && budget.IsSpent)
                break;
        }

        return Cool(moves, runs % 3 == 0 ? 5 : 1);
    }

    /// <summary>Starts from the members' bundles, at a share of the full temperature.</summary>
    public Result From(Bundle[] bundles, int moves, double heat)
    {
        state.Reset();
        var given = new int[neighbourhood.UnitsOf.Length];
        foreach (var (k, bundle) in bundles.Index())
        {
            foreach (var (good, count) in bundle.Lots)
            {
                foreach (var unit in neighbourhood.UnitsOf[good].AsSpan(given[good], count))
                    state.Give(unit, k);
                state.Settle(state.Gain() > double.NegativeInfinity);
            }

            bundle.AddTo(given, 1);
        }

        return Cool(moves, heat);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Result Cool(int moves, double heat)
    {
        const int Stage = 64;
        typicalChange = Math.Max(typicalChange, Measure());
        var (temperature, cooling) = (0.5 * heat * typicalChange, Math.Pow(coldest / heat, Stage / (0.85 * moves)));
        var (best, bestOwners) = (double.NegativeInfinity, new int[everything.Length]);
        for (var move = 0; move < moves && !budget.IsSpent; temperature *= move < 0.85 * moves ? cooling : 0)
        {
            for (var end = move + Stage; move < end; move++)
            {
                Propose();
                var gain = state.Gain();
                var downhill = gain < 0 && gain > -12 * temperature && rng.Uniform() < Math.Exp(gain / temperature);
                if (downhill && state.Value is var peak && peak > best)
                {
                    best = peak;
                    state.CopyOwners(bestOwners);
                }

                state.Settle(gain >= 0 || downhill);
            }
        }

        return state.Value >= best
            ? new(state.Bundles(state.Owners), state.Value)
            : new(state.Bundles(bestOwners), best);
    }

    /// <summary>The mean size of the change from moving one unit or from a jump, which sets the temperature.</summary>
    private double Measure()
    {
        var (sum, count) = (0.0, 1e-9);
        for (var sample = 0; sample < 100; sample++)
        {
            var (unit, to) = (rng.Below(everything.Length), rng.Below(state.Seller + 1));
            if (state.TargetsOf(to).Length > 0)
                Jump(to);
            else
                state.Give(unit, to);
            if (Math.Abs(state.Gain()) is > 0 and < 1e35 and var change)
                (sum, count) = (sum + change, count + 1);
            state.Settle(false);
        }

        return sum / count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Propose()
    {
        var (owners, groups, kind) = (state.Owners, neighbourhood.Groups, rng.Below(1000));
        var unit = rng.Below(owners.Length);
        var (from, to) = (owners[unit], rng.Below(state.Seller));
        if (to == from)
            to = state.Seller;
        if (state.TargetsOf(to).Length > 0 && rng.Below(16) > 0)
        {
            Jump(to); // Single units would mostly be of no use to it, and only stand in others' way.
        }
        else if (kind < (groups.Length > 0 ? 450 : 700))
        {
            // Now and then a few transfers at once, which can step over excluded bundles.
            state.Give(unit, to);
            for (var more = kind < 60 ? 1 + kind % 3 : 0; more > 0; more--)
                state.Give(rng.Below(owners.Length), rng.Below(state.Seller + 1));
        }
        else if (kind < (groups.Length > 0 ? 700 : 995))
        {
            // A swap, half the time with a unit nearby in the catalogue, where related goods stand.
            var other =
                kind % 2 == 0 ? rng.Below(owners.Length) : Math.Clamp(unit - 4 + rng.Below(9), 0, owners.Length - 1);
            state.Give(unit, owners[other]);
            state.Give(other, from);
        }
        else if (kind < 995)
        {
            var group = groups[rng.Below(groups.Length)];
            Regroup(group, owners[group[rng.Below(group.Length)]], to, kind % 3);
        }
        else if (rng.Below(owners.Length) < 100)
        {
            Regroup(everything, from, to, kind % 3); // Rarer in a large catalogue, where it costs more.
        }
    }

    /// <summary>One member gives up what it has and takes one of its targets. Those who lose a part of their own target give up the rest.</summary>
    private void Jump(int owner)
    {
        var bundle = state.TargetsOf(owner)[rng.Below(state.TargetsOf(owner).Length)];
        Regroup(everything, owner, state.Seller, 0);
        for (var k = 0; k < bundle.Goods.Length; k++)
        {
            var (units, wanted) = (neighbourhood.UnitsOf[bundle.Goods[k]], bundle.Counts[k]);
            for (var pass = 0; pass < 2; pass++)
            {
                // Unsold units first.
                for (int u = rng.Below(units.Length), end = u + units.Length; u < end && wanted > 0; u++)
                {
                    var unit = units[u % units.Length];
                    if (pass == 0 ? state.Owners[unit] != state.Seller : state.Owners[unit] == owner)
                        continue;
                    if (state.TargetsOf(state.Owners[unit]).Length > 0)
                        Regroup(everything, state.Owners[unit], state.Seller, 0);
                    state.Give(unit, owner);
                    wanted--;
                }
            }
        }
    }

    /// <summary>Within a set of units, one owner hands its holding to another (0), the two exchange theirs (1), or the other takes all (2).</summary>
    private void Regroup(int[] units, int from, int to, int how)
    {
        foreach (var unit in units)
        {
            var owner = state.Owners[unit];
            if (owner == from || how == 2)
                state.Give(unit, to);
            else if (owner == to && how == 1)
                state.Give(unit, from);
        }
    }

    /// <param name="Bundles">One per member of the economy.</param>
    internal sealed record Result(Bundle[] Bundles, double Value);
}
