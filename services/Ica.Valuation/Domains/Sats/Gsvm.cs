namespace Ica.Valuation.Domains.Sats;

/// <summary>
/// The global synergy value model (Goeree and Holt 2010): every further item raises the value of all by 20%.
/// The items lie on a national circle and a regional one.
/// </summary>
internal static class Gsvm
{
    private const int NationalItems = 12;
    private const int RegionalItems = 6;
    private const double SynergyPerItem = 0.2;

    private const int NationalItemsPerRegion = 4;
    private const int MostItemsPerRegionalBidder = 4;
    private const int HighestNationalValue = 10;
    private const int HighestRegionalValue = 20;

    // The items of this stretch of the national circle are worth twice as much.
    private const int FirstPrimeItem = 4;
    private const int LastPrimeItem = 7;

    private static readonly BidderType Regional = new("regional", Standard: 6, Most: 24);
    private static readonly BidderType National = new("national", Standard: 1, Most: 6);

    private static readonly int[] AllItems = [.. Enumerable.Range(0, NationalItems + RegionalItems)];
    private static readonly Catalogue Goods = new(AllItems.Select(Item));

    public static World Draw(Streams streams, V1.Variant variant, BidderMix mix)
    {
        streams.World.SkipStream();

        var types = mix.Types(Regional, National);
        var bidders = types.Select((type, i) => DrawBidder(streams.Bidders.Open(), type, i % RegionalItems, variant));
        return new TabulatedWorld(Goods, [.. bidders]);
    }

    private static Good Item(int item)
    {
        var isNational = item < NationalItems;
        var first = isNational ? 0 : NationalItems;
        var circleSize = isNational ? NationalItems : RegionalItems;
        var next = first + (item - first + 1) % circleSize;
        var previous = first + (item - first + circleSize - 1) % circleSize;

        return new(item.ToString())
        {
            Labels = new Dictionary<string, string> { ["circle"] = isNational ? "national" : "regional" },
            Neighbours = [Math.Min(previous, next), Math.Max(previous, next)],
        };
    }

    private static Bidder DrawBidder(JavaRandom stream, BidderType type, int region, V1.Variant variant)
    {
        var isNational = type == National;
        var itemsOfInterest = isNational ? AllItems[..NationalItems] : ItemsOfRegion(region);
        var highestValue = isNational ? HighestNationalValue : HighestRegionalValue;

        var baseValues = new double[Goods.Count];
        foreach (var item in itemsOfInterest)
        {
            var isPrime = item is >= FirstPrimeItem and <= LastPrimeItem;
            baseValues[item] = stream.Uniform(0, isPrime ? 2 * highestValue : highestValue);
        }

        if (variant != V1.Variant.Current)
            return new(type.Name, itemsOfInterest, baseValues, SynergyItems: AllItems);

        var limit = isNational
            ? new AllocationLimit(AllItems[NationalItems..], MaxUnits: 0)
            : new AllocationLimit(AllItems, MostItemsPerRegionalBidder);
        return new(type.Name, itemsOfInterest, baseValues, SynergyItems: itemsOfInterest) { Limits = [limit] };
    }

    /// <summary>Four adjacent items of the national circle, and two of the regional one.</summary>
    private static int[] ItemsOfRegion(int region)
    {
        var national = Enumerable.Range(2 * region, NationalItemsPerRegion).Select(j => j % NationalItems);
        var regional = Enumerable.Range(region, 2).Select(j => NationalItems + j % RegionalItems);
        return [.. national.Concat(regional).Order()];
    }

    /// <param name="SynergyItems">The items that add synergy.</param>
    internal sealed record Bidder(string Type, int[] ItemsOfInterest, double[] BaseValues, int[] SynergyItems)
        : TrueBidder(Type)
    {
        public override double Value(ReadOnlySpan<int> counts)
        {
            var held = 0;
            var baseValue = 0.0;
            foreach (var item in SynergyItems)
            {
                held += counts[item];
                baseValue += counts[item] * BaseValues[item];
            }

            return (1 + SynergyPerItem * (held - 1)) * baseValue;
        }
    }
}
