using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Mechanisms;

/// <summary>
/// The combinatorial clock auction (Ausubel, Cramton and Milgrom 2006). The price of each over-demanded good rises until none is; a sealed
/// supplementary round follows. Every demand is a bid at its round's prices.
/// </summary>
internal sealed class Cca : IMechanism
{
    public void Resolve(V1.AuctionSpec spec)
    {
        var goods = spec.Catalogue.Goods;
        spec.Queries = spec.HasQueries ? Require.InRange(spec.Queries, 1, 1000, "queries") : 100;
        spec.PriceIncrement = spec.HasPriceIncrement
            ? Require.InRange(spec.PriceIncrement, 1e-4, 10, "price_increment")
            : 0.05;
        spec.SupplementaryBids = Require
            .Defined(spec.SupplementaryBids, "supplementary_bids")
            .Or(V1.SupplementaryBids.Clock);
        if (spec.StartPrices.Count == 0)
            spec.StartPrices.AddRange(goods.Select(good => good.ReservePrice));
        Require.That(
            spec.StartPrices.Count == goods.Count,
            "start_prices",
            $"must hold {goods.Count} prices, one per good"
        );
        for (var g = 0; g < goods.Count; g++)
        {
            spec.StartPrices[g] = new Currency(spec.CurrencyUnit).Round(
                Require.Amount(spec.StartPrices[g], $"start_prices[{g}]")
            );
            Require.That(
                spec.StartPrices[g] > 0 && spec.StartPrices[g] >= goods[g].ReservePrice,
                $"start_prices[{g}]",
                $"the clock of {Require.Quote(goods[g].Name)} needs a reserve price above 0, or a start price that is not below it"
            );
        }
    }

    public (int Rounds, int Queries) Expect(V1.AuctionSpec spec) => (spec.Queries + 1, spec.Queries);

    public Task<V1.RoundOpened?> NextRoundAsync(History history, Toolkit tools)
    {
        var (setup, last) = (history.Setup, history.ClosedRounds.LastOrDefault());
        if (last is { Opened.Supplementary: true })
            return Task.FromResult<V1.RoundOpened?>(null);
        var prices = history.LatestRound < setup.Spec.Queries ? NextPrices(setup, last) : null;
        var round = new V1.RoundOpened
        {
            Supplementary = prices is null,
            Queries = { setup.Bidders.Select(_ => new V1.QueryList()) },
        };
        foreach (var list in round.Queries.Where(_ => prices is not null))
            list.Queries.Add(new V1.Query { Prices = new() { Amounts = { prices } } });
        return Task.FromResult(
            prices is not null || setup.IsLive || setup.Spec.SupplementaryBids != V1.SupplementaryBids.Clock
                ? round
                : null
        );
    }

    /// <summary>
    /// The revealed-preference rule: whoever chose x' at prices p showed that no x is worth more than the bid on x' plus p.(x - x').
    /// Silence in a clock round counts as choosing nothing. True values always pass, once the demanded bundles are raised to theirs.
    /// </summary>
    public void CheckBids(History history, int bidder, IReadOnlyList<Report> bids)
    {
        Require.That(
            bids.Count == 0 || history.OpenRound!.Opened.Supplementary,
            "bids",
            "a clock auction takes bids only in its supplementary round"
        );
        var standing = history
            .Records[bidder]
            .Bids(history.Setup.Currency)
            .Concat(bids)
            .GroupBy(bid => bid.Bundle)
            .ToDictionary(same => same.Key, same => same.Max(bid => bid.Value));
        foreach (var round in history.ClosedRounds.Reverse())
        {
            var (prices, chosen) = (PricesOf(round), DemandOf(round, bidder));
            var profit = standing.GetValueOrDefault(chosen) - chosen.Cost(prices);
            foreach (var bid in bids)
            {
                var cap = profit + bid.Bundle.Cost(prices);
                if (bid.Value > cap * (1 + 1e-12) + history.Setup.Currency.Unit)
                    throw new InputException(
                        "bids",
                        $"a bid of {bid.Value} is above its cap of {history.Setup.Currency.Round(cap, 1e-12 * Math.Abs(cap))}, which your demand in round {round.Number} reveals"
                    );
            }
        }
    }

    private static double[] PricesOf(Round round) => [.. round.Queries(0)[0].Prices.Amounts];

    private static Bundle DemandOf(Round round, int bidder) =>
        round.Sheets[bidder].Answers.Values.FirstOrDefault()?.Demand.ToCore() ?? Bundle.Empty;

    /// <summary>Null when no good is over-demanded.</summary>
    private static double[]? NextPrices(Setup setup, Round? last)
    {
        // The published simulations first ask at zero prices. Real bidders are spared that round.
        var freeRound = !setup.IsLive && setup.Catalogue.ReservePrices.All(price => price == 0);
        if (last is null && freeRound)
            return new double[setup.Catalogue.Count];
        if (last is null || (last.Number == 1 && freeRound))
            return [.. setup.Spec.StartPrices];

        var (left, prices) = ((int[])setup.Catalogue.Units.Clone(), PricesOf(last));
        foreach (var i in setup.Bidders)
            DemandOf(last, i).AddTo(left, -1);
        double[] next = [.. prices.Select((price, g) => left[g] >= 0 ? price : Raise(price))];
        return next.SequenceEqual(prices) ? null : next;

        double Raise(double price) =>
            Math.Min(
                Limits.Amount,
                setup.Currency.Round(
                    Math.Max(price * (1 + setup.Spec.PriceIncrement), price + setup.Currency.Unit),
                    1e-12 * price
                )
            );
    }
}
