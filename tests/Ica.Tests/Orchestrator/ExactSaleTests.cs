using Grpc.Core;
using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Mechanisms.Pvm;
using Ica.Orchestrator.Messages;

namespace Ica.Tests.Orchestrator;

public class ExactSaleTests : ServerTest
{
    /// <summary>2^46. Above it, doubles are more than a cent apart.</summary>
    private const double LargestInCents = 70_368_744_177_664;

    private const string NamedLimit = "70368744177664";

    [Fact]
    public async Task The_largest_bid_leaves_every_cent_in_place_and_a_larger_one_is_refused()
    {
        await using var sale = await CreateSaleAsync(OneRound(bidders: 4));
        await sale.RoundAsync(0);

        var refusal = await Verify.FailsAsync(StatusCode.InvalidArgument, () => BidAsync(sale, 0, good: 0, 1e15));
        await BidAsync(sale, 0, good: 0, LargestInCents);
        await BidAsync(sale, 1, good: 0, 70_368_744_177_663.99);
        await BidAsync(sale, 2, good: 1, 100.01);
        await BidAsync(sale, 3, good: 1, 100.04);
        var events = await Server.EventsAsync(sale.Id);

        var awards = new Transcript(events).Awards;
        Assert.Contains(NamedLimit, refusal.Status.Detail);
        Assert.Equal([LargestInCents, 0, 0, 100.04], awards.Select(award => award.Value));
        Assert.Equal([70_368_744_177_663.99, 0, 0, 100.01], awards.Select(award => award.Payment));
        Assert.Equal(3, events[0].Created.RulesVersion);
    }

    [Theory]
    [InlineData(1e14, 1e14, "reserve_price")]
    [InlineData(1, 1e14, "start_prices[0]")]
    public async Task A_price_above_the_limit_is_refused_at_creation(double reserve, double start, string field)
    {
        var spec = Clock(reserve, start);

        var refusal = await Verify.FailsAsync(StatusCode.InvalidArgument, () => Server.CreateAsync(spec));

        Assert.Contains(field, refusal.Status.Detail);
        Assert.Contains(NamedLimit, refusal.Status.Detail);
    }

    [Fact]
    public async Task A_demand_is_a_bid_of_its_exact_cost_and_must_stay_within_the_limit()
    {
        await using var sale = await CreateSaleAsync(Clock(reserve: 1, start: 23_456_248_059_221.33));
        var query = (await sale.RoundAsync(0)).Queries[0];

        var refusal = await Verify.FailsAsync(StatusCode.InvalidArgument, () => DemandAsync(units: 4));
        await DemandAsync(units: 3);
        var view = await sale.ViewAsync(0, view => view.Reports.Count > 0);

        Assert.Contains(NamedLimit, refusal.Status.Detail);
        Assert.Equal(70_368_744_177_663.99, view.Reports[0].Value);

        Task DemandAsync(int units)
        {
            var answer = new V1.Answer { QueryId = query.Id, Demand = Bundle.FromCounts([units]).ToMessage() };
            return sale.SubmitAsync(
                0,
                new()
                {
                    Round = 1,
                    Answers = { answer },
                    Confirm = true,
                }
            );
        }
    }

    [Theory]
    [InlineData(0.01, V1.PaymentRule.Vcg, LargestInCents)]
    [InlineData(0.01, V1.PaymentRule.Pvm, LargestInCents / 2)]
    [InlineData(1e-8, V1.PaymentRule.Vcg, 67_108_864)]
    [InlineData(1, V1.PaymentRule.Pvm, 1e15)]
    [InlineData(0, V1.PaymentRule.Vcg, 1e15)]
    public void The_limit_follows_the_unit_and_the_payment_rule(double unit, V1.PaymentRule rule, double limit)
    {
        var sale = SaleOfThree(unit, rule);

        Assert.Equal(limit, sale.LargestAmount);
    }

    [Fact]
    public void Pvm_tells_economies_apart_that_differ_by_less_than_a_double_shows()
    {
        var huge = new Award(Bundle.Of(0), 1e15);
        var withoutFirst = new Outcome([Award.Nothing, Award.Nothing, new(Bundle.Of(1), 100.04)]);
        var withLower = new Outcome([huge, new(Bundle.Of(1), 100.01), Award.Nothing]);
        var withHigher = new Outcome([huge, Award.Nothing, new(Bundle.Of(1), 100.04)]);
        var withNeither = new Outcome([huge, Award.Nothing, Award.Nothing]);
        Outcome[] economies = [withoutFirst, withNeither, withLower, withHigher];

        var outcome = PvmOutcome.Of(economies, SaleOfThree(unit: 0, V1.PaymentRule.Pvm), V1.PaymentRule.Pvm);

        Assert.Equal([1e15, 0, 100.04], outcome.Awards.Select(award => award.Value));
        Assert.Equal([0, -100.04, 100.01], outcome.Awards.Select(award => award.Payment));
    }

    private static Sale SaleOfThree(double unit, V1.PaymentRule rule)
    {
        var spec = OneRound(bidders: 3);
        spec.CurrencyUnit = unit;
        spec.PaymentRule = rule;
        spec.RoundLength = new() { Seconds = 60 };
        return spec.ToSale();
    }

    /// <summary>With so many goods, the one random query is not for a single good.</summary>
    private static V1.AuctionSpec OneRound(int bidders)
    {
        var spec = LiveSale.Spec(V1.Mechanism.Mlca, bidders);
        spec.Catalogue = Catalogue.Of(Enumerable.Repeat(1, 16)).ToMessage();
        spec.Queries = 1;
        spec.InitialQueries = 1;
        return spec;
    }

    private static V1.AuctionSpec Clock(double reserve, double start) =>
        new()
        {
            Catalogue = new Catalogue([new Good("lot", 4) { ReservePrice = reserve }]).ToMessage(),
            Bidders = { new V1.Bidder { Name = "only" } },
            Mechanism = V1.Mechanism.Cca,
            StartPrices = { start },
        };

    private static Task<V1.SubmitResponse> BidAsync(LiveSale sale, int bidder, int good, double value)
    {
        var bid = new Report(Bundle.Of(good), value).ToMessage();
        return sale.SubmitAsync(
            bidder,
            new()
            {
                Round = 1,
                Bids = { bid },
                Confirm = true,
            }
        );
    }
}
