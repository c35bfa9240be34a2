using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Messages;

namespace Ica.Tests.Orchestrator.Offers;

/// <summary>What holds in every sale, however the mechanism is tuned. ICA_OFFERS_SALES makes a longer run.</summary>
public sealed class OffersPropertyTests
{
    private const int RepeatedSales = 40;

    private static readonly int SaleCount = int.Parse(Environment.GetEnvironmentVariable("ICA_OFFERS_SALES") ?? "200");
    private static readonly Task<RandomSale[]> Sales = RunAsync(SaleCount);

    [Fact]
    public async Task No_sale_exceeds_its_rounds_or_a_bidders_queries()
    {
        Assert.All(await Sales, sale => Assert.InRange(sale.History.ClosedRounds.Count, 0, sale.Settings.Rounds));
        await ForEachBidderAsync(
            (sale, bidder) => Assert.InRange(QueriesSpent(sale.History, bidder), 0, sale.Settings.Queries)
        );
    }

    [Fact]
    public Task Offers_respect_the_supply_the_limits_and_the_reserve_prices() =>
        ForEachQueryAsync<Offer>(
            (sale, bidder, offer) =>
            {
                var winnable = sale.Bidders[bidder].Bundles;
                var reserves = sale.Sale.Catalogue.ReservePrices;

                Assert.False(offer.Available.IsEmpty);
                foreach (var (good, reserve) in reserves.Index())
                {
                    Assert.InRange(offer.Prices[good], reserve, sale.Sale.LargestAmount);
                    Assert.InRange(offer.Available[good], 0, winnable.Max(bundle => bundle[good]));
                }
            }
        );

    [Fact]
    public Task A_suggestion_is_within_the_offer_and_the_limits() =>
        ForEachQueryAsync<Offer>(
            (sale, bidder, offer) =>
            {
                Assert.True(offer.Suggestion.FitsIn(offer.Available));
                Assert.Contains(offer.Suggestion, sale.Bidders[bidder].Bundles);
            }
        );

    [Fact]
    public Task A_value_is_asked_once_and_only_of_a_bundle_that_the_bidder_may_win() =>
        ForEachQueryAsync<ValueQuery>(
            (sale, bidder, query) =>
            {
                Assert.False(query.Bundle.IsEmpty);
                Assert.Contains(query.Bundle, sale.Bidders[bidder].Bundles);
                Assert.Single(sale.QueriesOf(bidder).OfType<ValueQuery>(), other => other.Bundle.Equals(query.Bundle));
            }
        );

    [Fact]
    public async Task Every_bound_is_at_least_the_optimum_if_bidders_are_honest()
    {
        var honest = (await Sales).Where(sale => sale.IsHonest && sale.Bounds.Length > 0).ToArray();

        Assert.True(honest.Length > SaleCount / 3);
        Assert.All(honest, sale => AssertAtLeast(sale.OptimalWelfare, sale.Bounds.Min()));
    }

    [Fact]
    public async Task The_last_bound_is_at_least_the_outcome_whatever_bidders_do()
    {
        var bounded = (await Sales).Where(sale => sale.Outcome.WelfareBound is not null).ToArray();

        Assert.Contains(bounded, sale => !sale.IsHonest);
        Assert.All(bounded, sale =>
            AssertAtLeast(sale.Outcome.WelfareIn(sale.Sale.Catalogue), sale.Outcome.WelfareBound.Value)
        );
    }

    [Fact]
    public async Task The_outcome_is_the_best_allocation_of_the_bids()
    {
        foreach (var sale in await Sales)
        {
            var catalogue = sale.Sale.Catalogue;
            var best = Histories.BestWelfare(catalogue, sale.Sale.Bidders.Select(sale.History.BidsOf));

            Assert.True(catalogue.Supplies(sale.Outcome.Awards.Select(award => award.Bundle)));
            Verify.Close(best, sale.Outcome.WelfareIn(catalogue), relative: 1e-12);
        }
    }

    [Fact]
    public Task A_winner_pays_between_the_reserve_price_and_its_bid() =>
        ForEachBidderAsync(
            (sale, bidder) =>
            {
                var award = sale.Outcome.Awards[bidder];
                Assert.InRange(award.Payment, award.Bundle.Cost(sale.Sale.Catalogue.ReservePrices), award.Value);
            }
        );

    [Fact]
    public async Task Honest_bidders_with_enough_queries_come_near_the_optimum()
    {
        var ample = (await Sales).Where(sale => sale.IsHonest && sale.Settings is { Rounds: >= 8, Queries: >= 16 });

        var shares = ample
            .Where(sale => sale.OptimalWelfare > 0)
            .Select(sale => sale.Outcome.WelfareIn(sale.Sale.Catalogue) / sale.OptimalWelfare);

        Assert.InRange(shares.Average(), 0.97, 1);
    }

    [Fact]
    public async Task A_target_gap_ends_a_sale_early_but_only_once_it_is_met()
    {
        const double TargetGap = 0.2;

        var pairs = (await RunAsync(RepeatedSales, TargetGap)).Zip(await Sales);

        var shortened = pairs.Where(pair => pair.First.History.LatestRound < pair.Second.History.LatestRound);
        Assert.NotEmpty(shortened);
        foreach (var (early, _) in shortened)
        {
            var welfare = early.Outcome.WelfareIn(early.Sale.Catalogue);
            AssertAtLeast(early.Outcome.WelfareBound.Value, (1 + TargetGap) * welfare);
        }
    }

    [Fact]
    public async Task The_same_seed_gives_the_same_sale()
    {
        var repeats = await RunAsync(RepeatedSales);

        foreach (var (first, again) in (await Sales).Zip(repeats))
        {
            Assert.Equal(MessagesOf(first), MessagesOf(again));
            Assert.Equal(first.Outcome.Awards, again.Outcome.Awards);
        }

        static IEnumerable<V1.Query> MessagesOf(RandomSale sale) =>
            sale.Sale.Bidders.SelectMany(sale.QueriesOf).Select(query => query.ToMessage());
    }

    private static Task<RandomSale[]> RunAsync(int count, double? targetGap = null) =>
        Task.WhenAll(Enumerable.Range(0, count).Select(seed => RandomSale.RunAsync(seed, targetGap)));

    private static async Task ForEachBidderAsync(Action<RandomSale, int> check) =>
        Assert.All(await Sales, sale => Array.ForEach(sale.Sale.Bidders, bidder => check(sale, bidder)));

    private static async Task ForEachQueryAsync<TQuery>(Action<RandomSale, int, TQuery> check)
    {
        var checkedQueries = 0;
        await ForEachBidderAsync(CheckAll);
        Assert.NotEqual(0, checkedQueries);

        void CheckAll(RandomSale sale, int bidder)
        {
            foreach (var query in sale.QueriesOf(bidder).OfType<TQuery>())
            {
                check(sale, bidder, query);
                checkedQueries++;
            }
        }
    }

    /// <summary>Every query counts once, and so does every bundle that was chosen but never asked or bid on.</summary>
    private static int QueriesSpent(History history, int bidder)
    {
        var queries = history.ClosedRounds.SelectMany(round => round.QueriesOf(bidder)).ToArray();
        var answers = history.ClosedRounds.SelectMany(round => round.Sheets[bidder].Answers.Values);
        var chosen = answers.OfType<ChoiceAnswer>().Select(answer => answer.Choice.Bundle);
        var asked = queries.OfType<ValueQuery>().Select(query => query.Bundle);
        return queries.Length + chosen.Except([Bundle.Empty, .. asked, .. history.Records[bidder].OwnBundles]).Count();
    }

    private static void AssertAtLeast(double least, double actual)
    {
        const double RelativeNoise = 1e-14;
        Assert.True(actual >= least * (1 - RelativeNoise), $"{actual} is below {least}");
    }
}
