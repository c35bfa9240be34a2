using Google.OrTools.Sat;
using Ica.Solver.Mip;

namespace Ica.Solver.Bids;

/// <summary>XOR bids as an integer program on CP-SAT, whose arithmetic is exact: first the surplus, then the priority among ties.</summary>
internal static class BidProgram
{
    public static Selection Solve(Bid[][] bids, int[] units, Selection start, Budget budget)
    {
        var model = new CpModel();
        var (supply, surplus, priority) = (
            units.Select(_ => LinearExpr.NewBuilder()).ToArray(),
            LinearExpr.NewBuilder(),
            LinearExpr.NewBuilder()
        );
        BoolVar[][] wins = [.. bids.Select(own => own.Select(_ => model.NewBoolVar("")).ToArray())];

        // CP-SAT refuses an objective whose terms could together overflow.
        var divisor = Math.Max(
            1,
            bids.SelectMany(own => own)
                .Aggregate(0L, (common, bid) =>
                    (long)System.Numerics.BigInteger.GreatestCommonDivisor(common, bid.Surplus)
                )
        );
        for (var i = 0; i < bids.Length; i++)
        {
            if (budget.IsSpent)
                return start;
            model.AddAtMostOne(wins[i]);
            foreach (var (bid, won) in bids[i].Zip(wins[i]))
            {
                surplus.AddTerm(won, bid.Surplus / divisor);
                priority.AddTerm(won, bid.Priority);
                foreach (var (good, count) in bid.Bundle.Lots)
                    supply[good].AddTerm(won, count);
            }
        }

        Require.That(
            bids.Sum(own => own.Sum(bid => (double)(bid.Surplus / divisor))) < 4e18,
            "bidders",
            "so many bids cannot be compared exactly; round their values to fewer digits"
        );
        for (var g = 0; g < units.Length; g++)
            model.Add(supply[g] <= units[g]);
        var first = Maximise(surplus, start.Winners);
        var bound = first.Bound is { } proven
            ? Math.Min(start.Bound, (long)Math.Min(1e18, Math.Ceiling(proven) * divisor))
            : start.Bound;
        if (!first.Optimal)
            return new(Total(first.Winners) >= Total(start.Winners) ? first.Winners : start.Winners, false, bound);

        model.Add(surplus >= Total(first.Winners) / divisor);
        var second = Maximise(priority, first.Winners);
        return new(second.Winners, second.Optimal, bound);

        (Bid?[] Winners, bool Optimal, double? Bound) Maximise(LinearExpr objective, Bid?[] hint)
        {
            model.Maximize(objective);
            model.ClearHints();
            for (var i = 0; i < bids.Length; i++)
            {
                foreach (var (bid, won) in bids[i].Zip(wins[i]))
                    model.AddHint(won, ReferenceEquals(bid, hint[i]));
            }

            // Presolve and symmetry detection go for seconds without looking at the stop flag.
            using var solver = new CpSolver
            {
                StringParameters =
                    "num_workers:1 linearization_level:2 cp_model_presolve:false symmetry_level:0 catch_sigint_signal:false",
            };
            var status = budget.Interrupting(solver.StopSearch, () => solver.Solve(model));
            NativeHeap.Release();
            if (status is CpSolverStatus.Infeasible or CpSolverStatus.ModelInvalid)
                throw new InvalidOperationException($"CP-SAT ended with {status}.");
            if (status == CpSolverStatus.Unknown)
                return (hint, false, null);
            return (
                [.. bids.Select((own, i) => own.Where((_, k) => solver.BooleanValue(wins[i][k])).FirstOrDefault())],
                status == CpSolverStatus.Optimal,
                solver.BestObjectiveBound
            );
        }
    }

    private static long Total(Bid?[] winners) => winners.Sum(bid => bid?.Surplus ?? 0);
}
