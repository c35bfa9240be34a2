using Ica.Core.Models;
using Ica.Solver.Problems;

namespace Ica.Tests.Solver;

public class StandardBidTests
{
    private const int Seeds = 5;
    private const int Goods = 12;
    private const int Bids = 28;

    public static TheoryData<string> Kinds => [.. Enum.GetNames<BidKind>()];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void The_seed_alone_decides_the_bids(string kind)
    {
        var first = Request(Generate(kind, seed: 1));

        Assert.Equal(first, Request(Generate(kind, seed: 1)));
        Assert.NotEqual(first, Request(Generate(kind, seed: 2)));
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void The_proven_total_is_that_of_brute_force(string kind)
    {
        for (var seed = 0; seed < Seeds; seed++)
        {
            var sale = Generate(kind, seed);

            var solution = Solving.Run(Request(sale), default).Solutions[0];

            Assert.Equal(V1.Termination.Optimal, solution.Termination);
            Assert.Equal(BestTotal(sale.Bidders, sale.Catalogue.Units), (decimal)solution.Value);
        }
    }

    private static GeneratedSale Generate(string kind, int seed) =>
        new BidInstance(Enum.Parse<BidKind>(kind), Goods, Bids, seed).Generate();

    private static V1.SolveRequest Request(GeneratedSale sale) => Markets.Request(sale.Catalogue, sale.Bidders);

    private static decimal BestTotal(XorBids[] bidders, int[] supply)
    {
        if (bidders.Length == 0)
            return 0;

        var best = BestTotal(bidders[1..], supply);
        foreach (var bid in bidders[0].Bids.Where(bid => bid.Bundle.FitsIn(supply)))
        {
            int[] left = [.. supply];
            bid.Bundle.AddTo(left, times: -1);
            best = Math.Max(best, (decimal)bid.Value + BestTotal(bidders[1..], left));
        }

        return best;
    }
}
