using System.Runtime.CompilerServices;

namespace Ica.Solver.Search;

/// <summary>Runs of simulated annealing on one problem.</summary>
internal sealed class Annealing(SearchState state, Neighbourhood neighbourhood, Rng rng, Budget budget)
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
            if (unit % 256 == 0 && budget.IsSpent) break;
        }

        return Cool(moves, runs % 3 == 0 ? 5 : 1);
    }

    /// <summary>Starts from the members' bundles, at a share of the full temperature.</summary>
    public Result From(Bundle[] bundles, int moves, double heat)
    {
        state.Reset();
        var stock = everything.GroupBy(unit => neighbourhood.GoodOfUnit[unit]).Select(units => new Queue<int>(units)).ToArray();
        foreach (var (k, bundle) in bundles.Index())
        {
            foreach (var unit in bundle.Lots.SelectMany(lot => Enumerable.Range(0, lot.Count).Select(_ => stock[lot.Good].Dequeue())))
            {
                state.Give(unit, k);
                state.Settle(state.Gain() > double.NegativeInfinity);
            }
        }

        return Cool(moves, heat);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Result Cool(int moves, double heat)
    {
        const double Coldest = 0.002;
        const int Stage = 64;
        typicalChange = Math.Max(typicalChange, Measure());
        var (temperature, cooling) = (0.5 * heat * typicalChange, Math.Pow(Coldest / heat, Stage / (0.85 * moves)));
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

        return state.Value >= best ? new(state.Bundles(state.Owners), state.Value) : new(state.Bundles(bestOwners), best);
    }

    /// <summary>The mean size of the change from moving one unit, which sets the temperature.</summary>
    private double Measure()
    {
        var (sum, count) = (0.0, 1e-9);
        for (var sample = 0; sample < 100; sample++)
        {
            state.Give(rng.Below(everything.Length), rng.Below(state.Seller + 1));
            if (Math.Abs(state.Gain()) is > 0 and < 1e35 and var change) (sum, count) = (sum + change, count + 1);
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
        if (to == from) to = state.Seller;
        if (kind < (groups.Length > 0 ? 450 : 700))
        {
            // Now and then a few transfers at once, which can step over excluded bundles.
            state.Give(unit, to);
            for (var more = kind < 60 ? 1 + kind % 3 : 0; more > 0; more--) state.Give(rng.Below(owners.Length), rng.Below(state.Seller + 1));
        }
        else if (kind < (groups.Length > 0 ? 700 : 995))
        {
            // A swap, half the time with a unit nearby in the catalogue, where related goods stand.
            var other = kind % 2 == 0 ? rng.Below(owners.Length) : Math.Clamp(unit - 4 + rng.Below(9), 0, owners.Length - 1);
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

    /// <summary>Within a set of units, one owner hands its holding to another (0), the two exchange theirs (1), or the other takes all (2).</summary>
    private void Regroup(int[] units, int from, int to, int how)
    {
        foreach (var unit in units)
        {
            var owner = state.Owners[unit];
            if (owner == from || how == 2) state.Give(unit, to);
            else if (owner == to && how == 1) state.Give(unit, from);
        }
    }

    /// <param name="Bundles">One per member of the economy.</param>
    internal sealed record Result(Bundle[] Bundles, double Value);
}
