using Ica.Solver.Bids;
using Ica.Solver.Mip;
using static Google.OrTools.LinearSolver.Solver;

namespace Ica.Solver.Payments;

/// <summary>
/// Core payments by constraint generation (Day and Raghavan 2007; Day and Cramton 2012). The unknowns are the winners' extras over VCG.
/// Bids count net of reserve prices throughout, so the seller's reserves are in every coalition.
/// </summary>
internal static class VcgNearest
{
    /// <summary>Null if time ran out.</summary>
    public static double[]? Payments(
        Market market,
        Problem problem,
        Award[] awards,
        double[] vcg,
        BidMethod bids,
        Budget budget
    )
    {
        int[] winners = [.. problem.Economy.Where(i => !awards[i].Bundle.IsEmpty)];
        double[] payments = [.. vcg],
            room = [.. winners.Select(i => awards[i].Value - vcg[i])];
        var (tolerance, constraints) = (bids.Step * (2 + winners.Length), new List<Inequality>());
        while (true)
        {
            // The most that any coalition offers the seller, if each winner in it keeps the surplus that it has now.
            if (bids.BestOffer(problem, i => awards[i].Value - payments[i], budget) is not var (offer, coalition))
                return null;
            var shortfall =
                offer - winners.Sum(i => payments[i] - awards[i].Bundle.Cost(market.Catalogue.ReservePrices));
            double[] outsiders = [.. winners.Select(i => coalition.Contains(i) ? 0.0 : 1)];

            // A coalition that comes again is short only by rounding.
            if (shortfall <= tolerance || constraints.Any(known => known.Weights.SequenceEqual(outsiders)))
                return payments;
            constraints.Add(
                new(outsiders, shortfall + winners.Select((i, k) => outsiders[k] * (payments[i] - vcg[i])).Sum())
            );
            foreach (var (k, extra) in Extras(constraints, room, budget).Index())
                payments[winners[k]] = Math.Clamp(vcg[winners[k]] + extra, vcg[winners[k]], awards[winners[k]].Value);
        }
    }

    /// <summary>Of the extras with the least total, the shortest vector.</summary>
    private static double[] Extras(List<Inequality> constraints, double[] room, Budget budget)
    {
        var scale = constraints.Max(constraint => constraint.Least);
        using var program = new LinearProgram(Backend.Glop, budget);
        var extras = room.Select(most => program.Real(0, Math.Min(2, most / scale))).ToArray();
        Inequality[] scaled =
        [
            .. constraints.Select(constraint =>
                constraint with
                {
                    Least =
                        Math.Min(constraint.Least, constraint.Weights.Zip(room, (weight, most) => weight * most).Sum())
                        / scale,
                }
            ),
        ];
        foreach (var constraint in scaled)
            program.AtLeast(
                extras
                    .Index()
                    .Aggregate(new Sum(), (sum, extra) => sum.Add(extra.Item, constraint.Weights[extra.Index])),
                constraint.Least
            );
        program.Maximise(extras.Aggregate(new Sum(), (sum, extra) => sum.Add(extra, -1)));
        var status = program.Solve();
        budget.Token.ThrowIfCancellationRequested();
        if (status != ResultStatus.OPTIMAL)
            throw new InvalidOperationException($"The least core revenue ended with {status}.");

        Inequality[] box =
        [
            .. room.SelectMany(
                (most, k) => new[] { new Inequality(Axis(k, 1), 0), new Inequality(Axis(k, -1), -most / scale) }
            ),
        ];
        for (var slack = 1e-14; slack < 1e-3; slack *= 30)
        {
            // The linear program's total is exact only to its tolerance, so it gets the least slack that works.
            if (
                NearestPoint.Find(
                    [.. scaled, .. box, new([.. room.Select(_ => -1.0)], program.Value - slack)],
                    budget.Token
                ) is
                { } point
            )
                return [.. point.Select(extra => extra * scale)];
        }

        throw new InvalidOperationException("The core has no point at its least revenue.");

        double[] Axis(int k, double sign) => [.. room.Select((_, j) => j == k ? sign : 0)];
    }
}
