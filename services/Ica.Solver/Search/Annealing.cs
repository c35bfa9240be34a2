using System.Runtime.CompilerServices;

namespace Ica.Solver.Search;

/// <summary>Runs of simulated annealing on one problem. A heat is a share of the full temperature.</summary>
/// <param name="finalHeat">The heat at which cooling ends.</param>
internal sealed class Annealing(
    SearchState state,
    Neighbourhood neighbourhood,
    Rng rng,
    double finalHeat,
    Budget budget
)
{
    /// <summary>As a share of the typical change that a move makes to the objective.</summary>
    private const double FullTemperature = 0.5;

    /// <summary>The share of a run's moves over which it cools. The rest only go uphill.</summary>
    private const double CoolingShare = 0.85;

    /// <summary>A loss of this many temperatures would pass six times in a million, so it gets no draw.</summary>
    private const double HopelessLoss = 12;

    /// <summary>A change this large is an exclusion's penalty or a broken limit, not a change of value.</summary>
    private const double PenaltySize = 1e35;

    /// <summary>Keeps a mean over no samples at 0.</summary>
    private const double AlmostNoSamples = 1e-9;

    private const int MovesPerTemperature = 64;
    private const int TemperatureSamples = 100;
    private const int UnitsPerBudgetCheck = 256;
    private const int RunsPerHotRun = 3;
    private const double HotRunHeat = 5;

    private readonly Proposer proposer = new(state, neighbourhood, rng);
    private double typicalChange;
    private int runsFromScratch;

    /// <summary>Starts from a random allocation.</summary>
    public Result FromScratch(int moves)
    {
        AllocateAtRandom();
        runsFromScratch++;

        var isHot = runsFromScratch % RunsPerHotRun == 0;
        return Cool(moves, isHot ? HotRunHeat : 1);
    }

    /// <summary>Starts from the members' bundles.</summary>
    public Result From(Bundle[] bundles, int moves, double heat)
    {
        Allocate(bundles);
        return Cool(moves, heat);
    }

    /// <summary>Later runs favour a few bidders, because a network is often flat around small bundles.</summary>
    private void AllocateAtRandom()
    {
        var members = rng.Shuffle([.. Enumerable.Range(0, state.Seller)]);
        var favoured = runsFromScratch == 0 ? members.Length : 1 + rng.Below(members.Length);

        state.Reset();
        foreach (var unit in rng.Shuffle([.. neighbourhood.AllUnits]))
        {
            state.Give(unit, members[rng.Below(favoured)]);
            KeepIfWithinLimits();
            if (unit % UnitsPerBudgetCheck == 0 && budget.IsSpent)
                break;
        }
    }

    private void Allocate(Bundle[] bundles)
    {
        state.Reset();
        var given = new int[neighbourhood.UnitsOf.Length];
        foreach (var (member, bundle) in bundles.Index())
        {
            foreach (var (good, count) in bundle.Lots)
            {
                foreach (var unit in neighbourhood.UnitsOf[good].AsSpan(given[good], count))
                    state.Give(unit, member);
                KeepIfWithinLimits();
            }

            bundle.AddTo(given, 1);
        }
    }

    private void KeepIfWithinLimits() => state.Settle(keep: state.Gain() > double.NegativeInfinity);

    /// <summary>Cools geometrically from the given heat to the final one, and gives the best allocation met.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Result Cool(int moves, double heat)
    {
        typicalChange = Math.Max(typicalChange, MeasureTypicalChange());
        var temperature = FullTemperature * heat * typicalChange;
        var coolingMoves = CoolingShare * moves;
        var cooling = Math.Pow(finalHeat / heat, MovesPerTemperature / coolingMoves);

        var peak = new Peak(state.Owners.Length);
        var movesMade = 0;
        while (movesMade < moves && !budget.IsSpent)
        {
            MoveAt(temperature, peak);
            movesMade += MovesPerTemperature;
            temperature *= movesMade < coolingMoves ? cooling : 0;
        }

        if (state.Value >= peak.Value)
            return new Result(state.Bundles(state.Owners), state.Value);
        return new Result(state.Bundles(peak.Owners), peak.Value);
    }

    /// <summary>Metropolis's rule: keep every gain, and a loss with probability exp(-loss / temperature).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MoveAt(double temperature, Peak peak)
    {
        for (var move = 0; move < MovesPerTemperature; move++)
        {
            proposer.ProposeMove();
            var gain = state.Gain();

            var isSmallLoss = gain < 0 && gain > -HopelessLoss * temperature;
            var goesDownhill = isSmallLoss && rng.Uniform() < Math.Exp(gain / temperature);
            if (goesDownhill)
                peak.RaiseTo(state);

            state.Settle(keep: gain >= 0 || goesDownhill);
        }
    }

    /// <summary>The mean size of the change from moving one unit or from a jump.</summary>
    private double MeasureTypicalChange()
    {
        var sum = 0.0;
        var count = AlmostNoSamples;
        for (var sample = 0; sample < TemperatureSamples; sample++)
        {
            proposer.ProposeSimpleMove();
            var change = Math.Abs(state.Gain());
            state.Settle(keep: false);

            if (change is > 0 and < PenaltySize)
            {
                sum += change;
                count++;
            }
        }

        return sum / count;
    }

    /// <param name="Bundles">One per member of the economy.</param>
    internal sealed record Result(Bundle[] Bundles, double Value);

    /// <summary>The best allocation that a run has stepped down from.</summary>
    private sealed class Peak(int units)
    {
        public int[] Owners { get; } = new int[units];

        public double Value { get; private set; } = double.NegativeInfinity;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void RaiseTo(SearchState state)
        {
            var value = state.Value;
            if (value > Value)
            {
                Value = value;
                state.CopyOwners(Owners);
            }
        }
    }
}
