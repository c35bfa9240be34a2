using Google.Protobuf.WellKnownTypes;
using Ica.Core.Models;
using Ica.Hosting;
using Ica.Solver.Problems;
using Ica.Solver.Settling;

namespace Ica.Tests.Solver;

public class SettlementTests
{
    private const int Cases = 40;

    /// <summary>Two local bidders, and a global one whom they beat.</summary>
    private static readonly XorBids[] LocalsAndGlobal =
    [
        new([new(Bundle.Of(0), 8)]),
        new([new(Bundle.Of(1), 6)]),
        new([new(Bundle.Of(0, 1), 10)]),
    ];

    [Theory]
    [InlineData(V1.BidPrecision.Exact)]
    [InlineData(V1.BidPrecision.Rounded)]
    public void Going_on_from_any_point_gives_what_one_plain_call_gives(V1.BidPrecision precision)
    {
        var coalitions = 0;
        Verify.ForAll(Cases, Check);
        Assert.True(coalitions > Cases / 2, $"Only {coalitions} coalitions");

        void Check(Rng rng)
        {
            var request = RandomRequest(rng, V1.PaymentRule.VcgNearest);
            request.BidPrecision = precision;
            var all = Settle(new() { Request = request }).News;
            var some = new V1.Findings
            {
                Economies = { all.Economies.Where(found => !found.HasAbsentBidder || rng.Below(2) == 0) },
                Coalitions = { all.Coalitions.Take(rng.Below(all.Coalitions.Count + 1)) },
            };
            coalitions += all.Coalitions.Count;

            var resumed = Settle(new() { Request = request, Known = some });
            var repeated = Settle(new() { Request = request, Known = all });

            var expected = Solving.Run(request, default).Solutions[0];
            Assert.Equal(expected, resumed.Result.Solutions[0]);
            Assert.Equal(expected, repeated.Result.Solutions[0]);
            Assert.Equal(new V1.Findings(), repeated.News);
        }
    }

    [Theory]
    [InlineData(V1.PaymentRule.Vcg)]
    [InlineData(V1.PaymentRule.VcgNearest)]
    public void Accepted_payments_are_between_reserve_and_bid_whatever_was_found(V1.PaymentRule rule)
    {
        Verify.ForAll(Cases, Check);

        void Check(Rng rng)
        {
            var request = RandomRequest(rng, rule);
            var exact = Settle(new() { Request = request }).News.Economies;

            // The best of some marginal economies stands in for a search that was cut short.
            var rivals = exact.Where(found => found.HasAbsentBidder && rng.Below(3) > 0).ToArray();
            var best = (rivals.MaxBy(found => found.Total) ?? exact[0]).Clone();
            best.ClearAbsentBidder();
            best.Proven = false;
            best.Bound = exact[0].Total;

            var solution = Accept(request, seconds: 0, [best, .. rivals]);

            Assert.Equal(new V1.Gap { Total = best.Total, Bound = exact[0].Total }, solution.Gap);
            foreach (var award in solution.Awards)
                Assert.InRange(award.Payment, DenseSale.ReservePrice * award.Bundle.ToCore().Size, award.Value);
        }
    }

    [Theory]
    [InlineData(V1.PaymentRule.Vcg, 4, 2)]
    [InlineData(V1.PaymentRule.VcgNearest, 6, 4)]
    public void The_last_search_finds_a_better_allocation_and_the_rivals(
        V1.PaymentRule rule,
        double first,
        double second
    )
    {
        var onlyFirst = new V1.Finding
        {
            Bundles = { 1, 0, 0 },
            Total = 8,
            Bound = 20,
        };

        var solution = Accept(Request(rule), seconds: 60, onlyFirst);

        Assert.Equal([first, second, 0], solution.Awards.Select(award => award.Payment));
        Assert.Equal(new V1.Gap { Total = 14, Bound = 20 }, solution.Gap);
    }

    [Theory]
    [InlineData(new[] { 1, 0, 1 }, 18, "more units than there are")]
    [InlineData(new[] { 2, 0, 0 }, 8, "bundles[0]")]
    [InlineData(new[] { 1, 0 }, 8, "one number per bidder")]
    [InlineData(new[] { 1, 0, 0 }, 9, "must be the allocation's, 8")]
    public void A_finding_that_does_not_fit_the_bids_is_refused(int[] bundles, double total, string words)
    {
        var finding = new V1.Finding
        {
            Bundles = { bundles },
            Total = total,
            Bound = 20,
        };

        var refusal = Assert.Throws<InputException>(() => Accept(Request(V1.PaymentRule.Vcg), seconds: 0, finding));

        Assert.Contains(words, refusal.Message);
    }

    internal static V1.SettleResponse Settle(V1.SettleRequest request)
    {
        var settlement = Settlement.Read(request, JobCores.OwnOnly, default);
        return settlement.TakeNews(settlement.Run(request));
    }

    private static V1.Solution Accept(V1.SolveRequest request, int seconds, params V1.Finding[] known)
    {
        var order = new V1.SettleRequest
        {
            Request = request,
            Known = new() { Economies = { known } },
            AcceptAfter = new Duration { Seconds = seconds },
        };
        return Settle(order).Result.Solutions[0];
    }

    private static V1.SolveRequest Request(V1.PaymentRule rule)
    {
        var request = Markets.Request(Catalogue.Of([1, 1]), LocalsAndGlobal);
        request.Problems.Clear();
        request.Problems.Add(new V1.Problem { PaymentRule = rule });
        return request;
    }

    private static V1.SolveRequest RandomRequest(Rng rng, V1.PaymentRule rule)
    {
        var sale = new DenseSale(5 + rng.Below(6), 1 + rng.Below(4), 6 + rng.Below(8), bundleSize: 3);
        var request = sale.Request(rule);
        request.CurrencyUnit = 0;
        return request;
    }
}
