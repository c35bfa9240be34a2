using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Mechanisms;
using Ica.Orchestrator.Messages;

namespace Ica.Orchestrator.Specs;

/// <summary>Checks that a specification is wholly a sale or wholly a purchase.</summary>
internal static class DirectionRules
{
    public static void Check(V1.AuctionSpec spec, MechanismDefinition definition)
    {
        Require.Defined(spec.Direction, "direction");
        if (spec.IsPurchase())
            CheckPurchase(spec, definition);

        Func<V1.Good, V1.Good> checkGood = spec.IsPurchase() ? CheckedForPurchase : CheckedForSale;
        Require.Each(spec.Catalogue?.Goods ?? [], "catalogue.goods", checkGood);
    }

    /// <summary>Savings and payments go up to the ceiling of all goods, and must convert without rounding.</summary>
    public static void CheckTotal(Sale sale)
    {
        var total = sale.Ceilings?.PriceOf(Bundle.FromCounts(sale.Catalogue.Units)).ToDouble() ?? 0;
        Require.That(
            total <= sale.LargestAmount,
            "catalogue.goods",
            $"the ceiling prices add up to {total}, but only {sale.LargestAmount} stays exact; raise currency_unit"
        );
    }

    private static void CheckPurchase(V1.AuctionSpec spec, MechanismDefinition definition)
    {
        Require.That(definition.CanBuy, "mechanism", $"{spec.Mechanism.Spelling()} cannot buy; use offers");

        var hasOwnGoods =
            spec.Simulation is null || (spec.Simulation.Domain == Domain.Custom && spec.Catalogue is not null);
        Require.That(hasOwnGoods, "simulation", "a simulated domain cannot be bought; list goods of your own");

        var isUnrounded = spec is { HasCurrencyUnit: true, CurrencyUnit: 0 };
        Require.That(!isUnrounded, "currency_unit", "must be above 0 in a purchase, so that costs stay exact");
    }

    private static V1.Good CheckedForPurchase(V1.Good good)
    {
        Require.That(good.ReservePrice == 0, "reserve_price", "is for sales; a purchase has a ceiling_price instead");
        Require.That(
            good.HasCeilingPrice,
            "ceiling_price",
            $"is required in a purchase: what one unit of {Require.Quote(good.Name)} costs you elsewhere"
        );
        return good;
    }

    private static V1.Good CheckedForSale(V1.Good good)
    {
        Require.That(!good.HasCeilingPrice, "ceiling_price", "is for purchases; set direction to buy, or remove it");
        return good;
    }
}
