using Ica.Core.Tables;

namespace Ica.Valuation.Worlds;

/// <summary>What a bidder may choose from.</summary>
/// <param name="UnitPrices">For each good, the price of each of its available units, cheapest first.</param>
internal sealed record Shelf(double[][] UnitPrices)
{
    /// <summary>Limits on the choice, besides the bidder's own.</summary>
    public AllocationLimit[] Limits { get; init; } = [];

    public static Shelf Of(double[] prices, int[] available) =>
        new([.. prices.Select((price, good) => Enumerable.Repeat(price, available[good]).ToArray())]);

    /// <summary>Infinite if the bundle is not available.</summary>
    public double Cost(Bundle bundle)
    {
        var cost = 0.0;
        for (var lot = 0; lot < bundle.Goods.Length; lot++)
        {
            for (var unit = 0; unit < bundle.Counts[lot]; unit++)
                cost += Price(bundle.Goods[lot], unit);
        }

        return cost;
    }

    /// <summary>The <see cref="Cost"/> of every bundle in a space of consecutive goods.</summary>
    public double[] Costs(BundleSpace space, int firstGood)
    {
        // cost(bundle) = cost(the bundle with a unit less of its last good) + that unit's price
        var costs = new double[space.Size];
        for (var good = 0; good < space.Units.Length; good++)
        {
            var stride = space.Strides[good];
            for (var unit = 0; unit < space.Units[good]; unit++)
            {
                var price = Price(firstGood + good, unit);
                for (var index = unit * stride; index < (unit + 1) * stride; index++)
                    costs[index + stride] = costs[index] + price;
            }
        }

        return costs;
    }

    /// <summary>Infinite if so many units are not available.</summary>
    public double Price(int good, int unit) =>
        unit < UnitPrices[good].Length ? UnitPrices[good][unit] : double.PositiveInfinity;
}
