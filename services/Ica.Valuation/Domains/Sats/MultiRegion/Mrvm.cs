using static Ica.Valuation.Domains.Sats.MultiRegion.MrvmMap;

namespace Ica.Valuation.Domains.Sats.MultiRegion;

/// <summary>
/// The multi-region value model (Weiss, Lubin and Seuken 2017). A region is worth its subscribers, times the quality of
/// service that the bidder's lots allow there. A local bidder wants a few regions, a regional one those near its home,
/// and a national one all of them.
/// </summary>
internal static class Mrvm
{
    private const int LeastLocalRegions = 3;
    private const int MostLocalRegions = 7;
    private const double HalvingsPerBorder = 1.25;
    private const int CoverageLevels = 3;

    // SATS rounds discounts and coverage factors to five decimals.
    private const int Decimals = 5;
    private const double DecimalSteps = 1e5;

    private static readonly BidderType Local = new("local", Standard: 3, Most: 50);
    private static readonly BidderType Regional = new("regional", Standard: 4, Most: 50);
    private static readonly BidderType National = new("national", Standard: 3, Most: 5);

    private static readonly Dictionary<BidderType, Business> Businesses = new()
    {
        [Local] = new(ValuePerSubscriber: new(60, 100), MarketShare: new(0.05, 0.12)),
        [Regional] = new(ValuePerSubscriber: new(500, 840), MarketShare: new(0.04, 0.1)),
        [National] = new(ValuePerSubscriber: new(700, 1200), MarketShare: new(0.08, 0.22)),
    };

    private static readonly UniformRange CoveragePenalty = new(0.1, 0.3);
    private static readonly UniformRange[] BaseCapacityOfBand = [new(0.5, 1), new(3, 4), new(1.5, 2.5)];

    /// <summary>The capacity of 0 to 3 lots of a band, as a multiple of its base capacity.</summary>
    private static readonly double[] CapacityOfLots = [0, 1, 2.4, 3.3];

    public static World Draw(Streams streams, BidderMix mix)
    {
        streams.World.SkipStream();
        streams.World.SkipStream();
        var baseCapacities = DrawBaseCapacities(streams.World.Open());
        var capacityShares = CapacityShares(baseCapacities);

        var types = mix.Types(Local, Regional, National);
        var bidders = types.Select(type => DrawBidder(streams.Bidders.Open(), type, capacityShares));
        return new MrvmWorld(baseCapacities, [.. bidders]);
    }

    private static double[] DrawBaseCapacities(JavaRandom stream)
    {
        var capacities = new double[Bands];
        for (var band = 0; band < Bands; band++)
        {
            // SATS first makes a draw that has only one outcome.
            stream.NextInt(1);
            capacities[band] = BaseCapacityOfBand[band].Draw(stream);
        }

        return capacities;
    }

    /// <summary>The capacity of each holding, as a share of that of all lots in a region.</summary>
    private static double[] CapacityShares(double[] baseCapacities)
    {
        var fullCapacity = Capacity(Holdings.Full);
        return [.. Enumerable.Range(0, Holdings.Size).Select(holding => Capacity(holding) / fullCapacity)];

        double Capacity(int holding) =>
            baseCapacities.Select((capacity, band) => CapacityOfLots[Holdings.Count(holding, band)] * capacity).Sum();
    }

    private static MrvmBidder DrawBidder(JavaRandom stream, BidderType type, double[] capacityShares)
    {
        var business = Businesses[type];
        var valuePerSubscriber = business.ValuePerSubscriber.Draw(stream);
        double[] marketShares = [.. Enumerable.Range(0, Regions).Select(_ => business.MarketShare.Draw(stream))];
        var discounts = DrawDiscounts(stream, type);
        double[] coverage = type == National ? DrawCoverage(stream) : [1];

        var regionValues = new double[Regions][];
        for (var r = 0; r < Regions; r++)
        {
            var marketShare = marketShares[r];
            var fullValue = discounts[r] * marketShare * Population(r) * valuePerSubscriber;
            regionValues[r] = [.. capacityShares.Select(share => fullValue * ServiceQuality.At(share, marketShare))];
        }

        return new(type.Name, valuePerSubscriber, marketShares, discounts, coverage, regionValues);
    }

    private static double[] DrawDiscounts(JavaRandom stream, BidderType type)
    {
        if (type == Local)
            return DrawRegionsOfInterest(stream);
        if (type == Regional)
            return DiscountsAround(home: stream.NextInt(Regions));
        return [.. Enumerable.Repeat(1.0, Regions)];
    }

    /// <summary>1 for the regions that a local bidder wants, and 0 for the rest.</summary>
    private static double[] DrawRegionsOfInterest(JavaRandom stream)
    {
        var count = LeastLocalRegions + stream.NextInt(MostLocalRegions - LeastLocalRegions + 1);
        var shuffled = stream.Open().Permutation(Regions);

        var discounts = new double[Regions];
        foreach (var region in shuffled[..count])
            discounts[region] = 1;
        return discounts;
    }

    private static double[] DiscountsAround(int home)
    {
        var discounts = DistancesFrom(home).Select(borders => Math.Pow(2, -HalvingsPerBorder * borders));
        return [.. discounts.Select(discount => Math.Round(discount, Decimals))];
    }

    /// <summary>With k regions missing, the factor is 1 - (k * penalty)^2.</summary>
    private static double[] DrawCoverage(JavaRandom stream)
    {
        var penalty = CoveragePenalty.Draw(stream);
        var factors = Enumerable.Range(0, CoverageLevels).Select(missing => 1 - Math.Pow(missing * penalty, 2));
        return [.. factors.Select(RoundHalfDown)];
    }

    private static double RoundHalfDown(double number) => Math.Ceiling(number * DecimalSteps - 0.5) / DecimalSteps;

    private sealed record Business(UniformRange ValuePerSubscriber, UniformRange MarketShare);
}
