using Ica.Core.Models;

namespace Ica.Solver.Bids;

/// <summary>A bid in whole steps of money, above the reserve price of its bundle.</summary>
internal sealed record Bid(Bundle Bundle, long Surplus, long Priority = 0);

/// <summary>The winning bid of each bidder, or null for a loser.</summary>
internal sealed record Selection(Bid?[] Winners, bool Proven, long Bound);

/// <summary>
/// Exact winner determination on XOR bids. Amounts are taken to 14 significant digits of the highest possible total and compared
/// as integers, so decimal ties are ties. Each bid draws a priority from the seed; of tied allocations, the highest total priority wins.
/// </summary>
internal sealed class BidMethod(Market market) : IMethod
{
    private readonly Report[][] eligible =
    [
        .. market.Bidders.Select(bidder =>
            ((XorBids)bidder.Model)
                .Bids.Where(bid => bid.Value > 0 && !bid.Bundle.IsEmpty && bidder.Limits.Allow(bid.Bundle))
                .GroupBy(
                    bid => bid.Bundle,
                    (bundle, same) =>
                        new Report(bundle, same.Max(bid => bid.Value) - bundle.Cost(market.Catalogue.ReservePrices))
                )
                .ToArray()
        ),
    ];

    private Bid[][]? bids;

    public V1.Method Name => market.Settings.Method == V1.Method.Mip ? V1.Method.Mip : V1.Method.BranchAndBound;

    /// <summary>The amount of money that counts as 1.</summary>
    public double Step { get; } =
        Math.Pow(
            10,
            Math.Floor(
                Math.Log10(
                    Math.Max(
                        1e-200,
                        market.Bidders.Sum(bidder =>
                            ((XorBids)bidder.Model).Bids.Select(bid => bid.Value).DefaultIfEmpty().Max()
                        )
                    )
                )
            ) - 13
        );

    public Solution Solve(Problem problem, Budget budget)
    {
        bids ??=
        [
            .. eligible.Select(
                (reports, i) =>
                {
                    budget.Token.ThrowIfCancellationRequested();
                    return reports
                        .Where(report => report.Value > -Step / 2)
                        .Select(report => new Bid(
                            report.Bundle,
                            (long)Math.Round(report.Value / Step),
                            Priority(i, report.Bundle)
                        ))
                        .ToArray();
                }
            ),
        ];
        var selection = Select([.. problem.Economy.Select(i => bids[i])], budget);
        return new(
            market.Allocation(problem, selection.Winners.Select(bid => bid?.Bundle ?? Bundle.Empty)),
            selection.Proven ? V1.Termination.Optimal : V1.Termination.TimeLimit,
            selection.Bound * Step
        );
    }

    /// <summary>After <see cref="Solve"/>: the best total when all bids of each bidder are lowered, and who then wins. Null without a proof.</summary>
    public (double Offer, HashSet<int> Winners)? BestOffer(Problem problem, Func<int, double> discount, Budget budget)
    {
        if (problem.Economy.Length == 0)
            return (0, []);
        var selection = Select(
            [
                .. problem.Economy.Select(i =>
                    bids!
                        [i]
                        .Select(bid => new Bid(bid.Bundle, bid.Surplus - (long)Math.Round(discount(i) / Step)))
                        .Where(bid => bid.Surplus > 0)
                        .ToArray()
                ),
            ],
            budget
        );
        return selection.Proven
            ? (
                selection.Winners.Sum(bid => bid?.Surplus ?? 0) * Step,
                [.. problem.Economy.Where((_, k) => selection.Winners[k] is not null)]
            )
            : null;
    }

    /// <summary>Branch and bound settles the problems that auctions raise in milliseconds, and its tree is shallow with few bidders. CP-SAT takes the rest.</summary>
    private Selection Select(Bid[][] economy, Budget budget)
    {
        var search = new BidSearch(economy, market.Catalogue.Units, budget);
        var selection = search.Run(
            Name == V1.Method.Mip ? 0
            : economy.Length <= 16 ? 2_000_000_000
            : 30_000_000
        );
        return selection.Proven || budget.IsSpent
            ? selection
            : BidProgram.Solve(search.Survivors(), market.Catalogue.Units, selection, budget);
    }

    private long Priority(int bidder, Bundle bundle) =>
        1 + (Rng.Derive(market.Seed, "tie", [bidder, .. bundle.Goods, .. bundle.Counts]) >>> 32);
}
