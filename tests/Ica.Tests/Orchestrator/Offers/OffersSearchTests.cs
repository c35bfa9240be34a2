using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Mechanisms.Offers;
using Ica.Orchestrator.Mechanisms.Offers.Fitting;
using Ica.Orchestrator.Mechanisms.Offers.Pricing;

namespace Ica.Tests.Orchestrator.Offers;

/// <summary>The searches for prices and for provisional allocations, against trying everything.</summary>
public sealed class OffersSearchTests
{
    private const double UnitValue = 10;
    private const double Smoothing = 0.05;
    private const int GridSteps = 100;
    private const double GridStep = 4 * UnitValue / GridSteps;

    private static readonly double[][] Grid =
    [
        .. from first in Enumerable.Range(0, GridSteps + 1)
        from second in Enumerable.Range(0, GridSteps + 1)
        select new[] { first * GridStep, second * GridStep },
    ];

    [Fact]
    public void An_unrestrained_price_step_is_as_good_as_the_best_prices_on_a_grid() => Verify.ForAll(20, rng =>
        {
            var market = RandomMarket(goods: 2, rng);
            var step = new PriceStep(market.Bidders, market.Supply, UnitValue);

            var prices = step.From(RandomPrices(rng), size: 1e4, Smoothing);

            var bestOnGrid = Grid.Min(point => Dual(market.History, point));
            Assert.All(prices, price => Assert.True(price >= 0));
            Assert.InRange(Dual(market.History, prices), 0, 1.001 * bestOnGrid);
        });

    /// <summary>This holds for a proximal step whatever its weights are.</summary>
    [Fact]
    public void No_prices_nearer_to_the_last_ones_clear_better_than_a_price_step() => Verify.ForAll(20, rng =>
        {
            var market = RandomMarket(goods: 2, rng);
            var last = RandomPrices(rng);

            var prices = new PriceStep(market.Bidders, market.Supply, UnitValue).From(last, size: 0.3, Smoothing);

            var nearer = Grid.Where(point => IsNearer(point, 0) && IsNearer(point, 1)).Append(last);
            var bestNearer = nearer.Min(point => Dual(market.History, point));
            Assert.InRange(Dual(market.History, prices), 0, 1.0001 * bestNearer);

            bool IsNearer(double[] point, int good) =>
                Math.Abs(point[good] - last[good]) <= Math.Abs(prices[good] - last[good]);
        });

    [Fact]
    public void A_feasible_search_fits_the_supply_and_comes_near_the_best_allocation_of_its_economy()
    {
        var shares = new List<double>();
        Verify.ForAll(100, rng =>
        {
            var market = RandomMarket(goods: 4, rng);
            var sale = market.History.Sale;
            var economy = rng.Below(2) == 0 ? Economy.Main : Economy.Without(0);

            var found = SoftAllocation.Feasible(market, economy, noise: 0);

            var best = Histories.BestWelfare(sale.Catalogue, economy.Members(sale).Select(market.History.BidsOf));
            var winners = sale.Bidders.Where(bidder => !found[bidder].IsEmpty).ToArray();
            Assert.True(sale.Catalogue.Supplies(found.Bundles));
            Assert.All(winners, winner => Assert.True(economy.Contains(winner)));
            shares.Add(winners.Sum(WinningBid) / best);

            double WinningBid(int bidder) =>
                market.History.BidsOf(bidder).Single(bid => bid.Bundle.Equals(found[bidder])).Value;
        });

        Assert.InRange(shares.Average(), 0.85, 1);
    }

    private static double[] RandomPrices(Rng rng) => [UnitValue * rng.Uniform(0, 2), UnitValue * rng.Uniform(0, 2)];

    private static Market RandomMarket(int goods, Rng rng)
    {
        var catalogue = Catalogue.Of([.. Enumerable.Range(0, goods).Select(_ => 1 + rng.Below(3))]);
        Report[][] bids = [.. Enumerable.Range(0, 2 + rng.Below(4)).Select(_ => RandomBids())];
        return new Market(Histories.OfBids(catalogue, bids, rng));

        Report[] RandomBids()
        {
            var bundles = rng.Shuffle(Markets.AllBundles(catalogue)[1..]).Take(6);
            return [.. bundles.Select(bundle => new Report(bundle, bundle.Size * UnitValue * rng.Uniform(0.5, 1.5)))];
        }
    }

    /// <summary>The price of the supply, plus each bidder's smoothed best surplus.</summary>
    private static double Dual(History history, double[] prices)
    {
        const double Tau = Smoothing * UnitValue;
        var priceOfSupply = Bundle.FromCounts(history.Sale.Catalogue.Units).Cost(prices);
        return priceOfSupply + history.Records.Sum(record => Tau * Math.Log(1 + record.Reports.Sum(Weight)));

        double Weight(Report bid) => Math.Exp((bid.Value - bid.Bundle.Cost(prices)) / Tau);
    }
}
