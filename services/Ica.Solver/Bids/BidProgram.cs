using System.Numerics;
using Google.OrTools.Sat;
using Ica.Solver.Mip;

namespace Ica.Solver.Bids;

/// <summary>
/// XOR bids as an integer program on CP-SAT, whose arithmetic is exact: first the surplus, then the priority among
/// ties.
/// </summary>
internal sealed class BidProgram
{
    /// <summary>
    /// Presolve and symmetry detection are off: they go for seconds without looking at the stop flag.
    /// </summary>
    private const string SolverParameters =
        "num_workers:1 linearization_level:2 cp_model_presolve:false symmetry_level:0 catch_sigint_signal:false";

    /// <summary>CP-SAT refuses an objective whose terms could together overflow.</summary>
    private const double MostObjective = 4e18;

    /// <summary>Well within a long.</summary>
    private const double MostBound = 1e18;

    private readonly Bid[][] bids;
    private readonly int[] units;
    private readonly Budget budget;
    private readonly CpModel model = new();
    private readonly LinearExprBuilder surplus = LinearExpr.NewBuilder();
    private readonly LinearExprBuilder priority = LinearExpr.NewBuilder();
    private readonly LinearExprBuilder[] unitsSold;
    private readonly BoolVar[][] wins;

    /// <summary>Divides every surplus, and so keeps the objective small.</summary>
    private readonly long divisor;

    public BidProgram(Bid[][] bids, int[] units, Budget budget)
    {
        this.bids = bids;
        this.units = units;
        this.budget = budget;
        unitsSold = [.. units.Select(_ => LinearExpr.NewBuilder())];
        wins = [.. bids.Select(own => own.Select(_ => model.NewBoolVar("")).ToArray())];
        divisor = GreatestCommonDivisor(bids);
    }

    public Selection Improve(Selection start)
    {
        for (var i = 0; i < bids.Length; i++)
        {
            if (budget.IsSpent)
                return start;
            AddBidder(i);
        }

        CheckObjectiveFits();
        for (var g = 0; g < units.Length; g++)
            model.Add(unitsSold[g] <= units[g]);

        var bySurplus = Maximise(surplus, start.Winners);
        var bound = Tighter(start.Bound, bySurplus.Bound);
        if (!bySurplus.IsOptimal)
            return new(Better(bySurplus.Winners, start.Winners), IsProven: false, bound);

        model.Add(surplus >= Selection.TotalSurplus(bySurplus.Winners) / divisor);
        var byPriority = Maximise(priority, bySurplus.Winners);
        return new(byPriority.Winners, byPriority.IsOptimal, bound);
    }

    private static long GreatestCommonDivisor(Bid[][] bids)
    {
        var common = 0L;
        foreach (var bid in bids.SelectMany(own => own))
            common = (long)BigInteger.GreatestCommonDivisor(common, bid.Surplus);
        return Math.Max(1, common);
    }

    private static Bid?[] Better(Bid?[] first, Bid?[] second) =>
        Selection.TotalSurplus(first) >= Selection.TotalSurplus(second) ? first : second;

    private void AddBidder(int bidder)
    {
        model.AddAtMostOne(wins[bidder]);
        foreach (var (bid, won) in bids[bidder].Zip(wins[bidder]))
        {
            surplus.AddTerm(won, bid.Surplus / divisor);
            priority.AddTerm(won, bid.Priority);
            foreach (var (good, count) in bid.Bundle.Lots)
                unitsSold[good].AddTerm(won, count);
        }
    }

    private void CheckObjectiveFits()
    {
        var sumOfTerms = bids.Sum(own => own.Sum(bid => (double)(bid.Surplus / divisor)));
        Require.That(
            sumOfTerms < MostObjective,
            "bidders",
            "so many bids cannot be compared exactly; round their values to fewer digits"
        );
    }

    private long Tighter(long knownBound, double? objectiveBound)
    {
        if (objectiveBound is not { } proven)
            return knownBound;

        var inSteps = (long)Math.Min(MostBound, Math.Ceiling(proven) * divisor);
        return Math.Min(knownBound, inSteps);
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
            return new(hint, IsOptimal: false, Bound: null);

        Bid?[] winners = [.. Enumerable.Range(0, bids.Length).Select(i => WinningBid(solver, i))];
        return new(winners, status == CpSolverStatus.Optimal, solver.BestObjectiveBound);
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

    private sealed record Maximum(Bid?[] Winners, bool IsOptimal, double? Bound);
}
