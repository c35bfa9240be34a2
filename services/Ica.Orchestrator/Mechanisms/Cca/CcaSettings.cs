using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Mechanisms.Cca;

/// <param name="PriceIncrement">The relative rise in the price of an over-demanded good.</param>
/// <param name="SupplementaryBids">What simulated bidders add after the clock stops.</param>
internal sealed record CcaSettings(
    int MostClockRounds,
    double[] StartPrices,
    double PriceIncrement,
    SupplementaryBids SupplementaryBids
)
{
    private const int DefaultClockRounds = 100;
    private const int ClockRoundLimit = 1000;

    private const double DefaultIncrement = 0.05;
    private const double SmallestIncrement = 1e-4;
    private const double LargestIncrement = 10;

    // Start prices as multiples of a unit's mean value, from Soumalias, Weissteiner, Heiss and Seuken (2024).
    private const double GsvmStartMultiple = 1.6;
    private const double OtherStartMultiple = 0.2;

    /// <param name="startPrices">Empty means the reserve prices.</param>
    public static CcaSettings Resolve(
        Sale sale,
        int? clockRounds,
        IReadOnlyList<double> startPrices,
        double? increment,
        SupplementaryBids supplementaryBids
    )
    {
        var rounds = Require.InRange(clockRounds ?? DefaultClockRounds, 1, ClockRoundLimit, "queries");
        var rise = Require.InRange(
            increment ?? DefaultIncrement,
            SmallestIncrement,
            LargestIncrement,
            "price_increment"
        );
        var supplementary = Require.Defined(supplementaryBids, "supplementary_bids").Or(SupplementaryBids.Clock);

        var goods = sale.Catalogue.Count;
        var given = startPrices.Count == 0 ? sale.Catalogue.ReservePrices : startPrices;
        Require.That(given.Count == goods, "start_prices", $"must hold {goods} prices, one per good");
        double[] prices = [.. given.Select((price, good) => CheckedStartPrice(sale, good, price))];
        return new CcaSettings(rounds, prices, rise, supplementary);
    }

    /// <summary>Where a single unit is of no use to anyone, its clock starts at a fixed share of the dearest.</summary>
    public static IEnumerable<double> SimulatedStartPrices(Domain domain, IReadOnlyList<double> meanValues)
    {
        var multiple = domain == Domain.Gsvm ? GsvmStartMultiple : OtherStartMultiple;
        var dearest = Math.Max(1, meanValues.Max());
        return meanValues.Select(mean => multiple * (mean > 0 ? mean : dearest));
    }

    private static double CheckedStartPrice(Sale sale, int position, double given)
    {
        var field = $"start_prices[{position}]";
        var good = sale.Catalogue.Goods[position];
        var price = sale.CheckedAmount(given, field);
        Require.That(
            price > 0 && price >= good.ReservePrice,
            field,
            $"the clock of {Require.Quote(good.Name)} needs a reserve price above 0, "
                + "or a start price that is not below it"
        );
        return price;
    }
}
