namespace Ica.Tests.Support;

/// <summary>
/// The supplementary bids of a combinatorial clock auction: packages of identical lots in a few bands.
/// </summary>
internal sealed class ClockBids(int bands, int bidsEach, Rng rng) : IBidSource
{
    private const int FewestLots = 6;
    private const int MostLots = 15;
    private const double LowestLotValue = 2e7;
    private const double HighestLotValue = 2e8;
    private const double BidderDeviation = 0.3;
    private const double BidDeviation = 0.05;

    // A band's lots are worth count ^ exponent single ones, so they may be substitutes or complements.
    private const double LowestExponent = 0.8;
    private const double HighestExponent = 1.2;

    private const double BidIncrement = 1000;

    private readonly double[] lotValues = Draws.Many(bands, () => rng.Uniform(LowestLotValue, HighestLotValue));

    public int[] Supply { get; } = Draws.Many(bands, () => rng.Between(FewestLots, MostLots));

    public IEnumerable<Report> NextBidder()
    {
        double[] ownValues = [.. lotValues.Select(value => value * rng.Factor(BidderDeviation))];
        var exponent = rng.Uniform(LowestExponent, HighestExponent);
        return Draws.Many(bidsEach, () => NextBid(ownValues, exponent));
    }

    private Report NextBid(double[] ownValues, double exponent)
    {
        // Spectrum caps hold a bidder to half of each band.
        int[] counts = [.. Supply.Select(lots => rng.Between(0, lots / 2))];
        var value = counts.Zip(ownValues, (count, lotValue) => lotValue * Math.Pow(count, exponent)).Sum();
        var increments = Math.Round(value * rng.Factor(BidDeviation) / BidIncrement);
        return new(Bundle.FromCounts(counts), increments * BidIncrement);
    }
}
