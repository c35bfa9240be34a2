using static Ica.Valuation.Domains.Sats.MultiRegion.MrvmMap;

namespace Ica.Valuation.Domains.Sats.MultiRegion;

/// <param name="ValuePerSubscriber">The paper's alpha.</param>
/// <param name="MarketShares">The paper's beta, for each region.</param>
/// <param name="Discounts">The factor on each region's value.</param>
/// <param name="Coverage">
/// The factor on the whole value, by level: the number of regions without a lot. The last holds for any more.
/// </param>
/// <param name="RegionValues">The value of each holding in each region, before that factor.</param>
internal sealed record MrvmBidder(
    string Type,
    double ValuePerSubscriber,
    double[] MarketShares,
    double[] Discounts,
    double[] Coverage,
    double[][] RegionValues
) : TrueBidder(Type)
{
    /// <summary>The level at which any number of regions may be missing.</summary>
    public int LastLevel => Coverage.Length - 1;

    public override double Value(ReadOnlySpan<int> counts)
    {
        var sum = 0.0;
        var missingRegions = 0;
        for (var r = 0; r < Regions; r++)
        {
            var holding = 0;
            for (var b = 0; b < Bands; b++)
                holding += counts[Bands * r + b] * Holdings.Strides[b];

            sum += RegionValues[r][holding];
            missingRegions += holding == EmptyHolding ? 1 : 0;
        }

        return sum * Coverage[Math.Min(missingRegions, LastLevel)];
    }
}
