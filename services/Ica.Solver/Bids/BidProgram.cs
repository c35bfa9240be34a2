using System.Numerics;
using Google.OrTools.Sat;
using Ica.Solver.Mip;

namespace Ica.Solver.Bids;

/// <summary>
/// XOR bids as an integer program on CP-SAT, whose arithmetic is exact: first the surplus, then the priority among
/// ties. A surplus that is too wide for CP-SAT is maximised in stages, from its leading bits to its last.
/// </summary>
internal sealed class BidProgram
{
    /// <summary>
    /// Presolve and symmetry detection are off: they go for seconds without looking at the stop flag.
    /// </summary>
    private const string SolverParameters =
        "num_workers:1 linearization_level:2 cp_model_presolve:false symmetry_level:0 catch_sigint_signal:false";

    /// <summary>CP-SAT refuses an objective whose terms could together overflow.</summary>
    private const int MostBitsOfAllTerms = 61;

    /// <summary>CP-SAT measures its gap in doubles, which must tell any two objective values apart.</summary>
    private const int MostBitsOfObjective = 47;

    /// <summary>Keeps the later stages within both limits, for any number of bids that is taken.</summary>
    private const int BitsPerStage = 30;

    private readonly Bid[][] bids;
    private readonly int[] units;
    private readonly Budget budget;
    private readonly CpModel model = new();
    private readonly LinearExprBuilder priority = LinearExpr.NewBuilder();
    private readonly LinearExprBuilder[] unitsSold;
    private readonly BoolVar[][] wins;

    /// <summary>Divides every surplus, and so keeps the objective small.</summary>
    private readonly BigInteger divisor;

    public BidProgram(Bid[][] bids, int[] units, Budget budget)
    {
        this.bids = bids;
        this.units = units;
        this.budget = budget;
        unitsSold = [.. units.Select(_ => LinearExpr.NewBuilder())];
        wins = [.. bids.Select(own => own.Select(_ => model.NewBoolVar("")).ToArray())];
        divisor = Bid.CommonDivisor(bids.SelectMany(own => own));
    }

    public Selection Improve(Selection start)
    {
        for (var i = 0; i < bids.Length; i++)
        {
            if (budget.IsSpent)
                return start;
            AddBidder(i);
        }

        for (var g = 0; g < units.Length; g++)
            model.Add(unitsSold[g] <= units[g]);

        var bySurplus = MaximiseSurplus(start);
        if (!bySurplus.IsProven)
            return bySurplus;

        var byPriority = Maximise(priority, bySurplus.Winners);
        return new(byPriority.Winners, IsProven: true, bySurplus.Bound);
    }

    private static Bid?[] Better(Bid?[] first, Bid?[] second) =>
        Selection.TotalSurplus(first) >= Selection.TotalSurplus(second) ? first : second;

    private void AddBidder(int bidder)
    {
        model.AddAtMostOne(wins[bidder]);
        foreach (var (bid, won) in bids[bidder].Zip(wins[bidder]))
        {
            priority.AddTerm(won, bid.Priority);
            foreach (var (good, count) in bid.Bundle.Lots)
                unitsSold[good].AddTerm(won, count);
        }
    }

    /// <summary>With a proof, it leaves the model with only the allocations of the highest surplus.</summary>
    private Selection MaximiseSurplus(Selection start)
    {
        var shift = BitsBeyondFirstStage();
        var objective = SumOverWinners(surplus => surplus >> shift);
        var stage = Maximise(objective, start.Winners);
        var bound = Tighter(start.Bound, stage.Bound, shift);

        var winners = Better(stage.Winners, start.Winners);
        while (stage.IsOptimal && shift > 0)
        {
            var bits = Math.Min(BitsPerStage, shift);
            shift -= bits;
            var lead = KeepNear(objective, stage.Value);
            objective = SumOverWinners(surplus => (surplus >> shift) % (1L << bits)).AddTerm(lead, 1L << bits);
            stage = Maximise(objective, winners);
            winners = Better(stage.Winners, winners);
        }

        if (stage.IsOptimal)
            model.Add(objective >= stage.Value);
        return new(winners, stage.IsOptimal, bound);
    }

    private int BitsBeyondFirstStage()
    {
        var highestTotal = bids.Sum(Bid.HighestSurplus) / divisor;
        var allTerms = bids.SelectMany(own => own).Sum(bid => bid.Surplus) / divisor;
        var excess = Math.Max(
            highestTotal.GetBitLength() - MostBitsOfObjective,
            allTerms.GetBitLength() - MostBitsOfAllTerms
        );
        return (int)Math.Max(0, excess);
    }

    /// <param name="part">The bits that count of a surplus.</param>
    private LinearExprBuilder SumOverWinners(Func<BigInteger, BigInteger> part)
    {
        var sum = LinearExpr.NewBuilder();
        foreach (var (bid, won) in bids.Zip(wins).SelectMany(own => own.First.Zip(own.Second)))
            sum.AddTerm(won, (long)part(bid.Surplus / divisor));
        return sum;
    }

    /// <summary>
    /// The bits that a stage leaves out are worth less than 1 per bidder, so the true optimum is within that of the
    /// stage's. Gives how far an allocation is above this floor, which the next stage carries on.
    /// </summary>
    private IntVar KeepNear(LinearExpr objective, long optimum)
    {
        var lead = model.NewIntVar(0, bids.Length, "");
        model.Add(objective - lead >= optimum - bids.Length);
        return lead;
    }

    private BigInteger Tighter(BigInteger knownBound, double? objectiveBound, int shift)
    {
        if (objectiveBound is not { } proven)
            return knownBound;

        var leftOut = bids.Length * ((BigInteger.One << shift) - 1);
        var inSteps = ((new BigInteger(Math.Ceiling(proven)) << shift) + leftOut) * divisor;
        return BigInteger.Min(knownBound, inSteps);
    }

    private Maximum Maximise(LinearExpr objective, Bid?[] hint)
    {
        model.Maximize(objective);
        Hint(hint);

        using var solver = new CpSolver { StringParameters = SolverParameters };
        var status = budget.Interrupting(solver.StopSearch, () => solver.Solve(model));
        NativeHeap.Release();
        if (status is CpSolverStatus.Infeasible or CpSolverStatus.ModelInvalid)
            throw new InvalidOperationException($"CP-SAT ended with {status}.");
        if (status == CpSolverStatus.Unknown)
            return new(hint, IsOptimal: false, Value: 0, Bound: null);

        Bid?[] winners = [.. Enumerable.Range(0, bids.Length).Select(i => WinningBid(solver, i))];
        return new(winners, status == CpSolverStatus.Optimal, solver.Value(objective), solver.BestObjectiveBound);
    }

    private void Hint(Bid?[] winners)
    {
        model.ClearHints();
        for (var i = 0; i < bids.Length; i++)
        {
            foreach (var (bid, won) in bids[i].Zip(wins[i]))
                model.AddHint(won, ReferenceEquals(bid, winners[i]));
        }
    }

    private Bid? WinningBid(CpSolver solver, int bidder) =>
        bids[bidder].Where((_, k) => solver.BooleanValue(wins[bidder][k])).FirstOrDefault();

    private sealed record Maximum(Bid?[] Winners, bool IsOptimal, long Value, double? Bound);
}
