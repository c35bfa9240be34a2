namespace Ica.Valuation.Domains.Markets;

/// <summary>
/// The hours of one machine. A bidder needs one unbroken run that ends by its deadline, and values a later run less.
/// </summary>
internal static class JobsDomain
{
    private const int Hours = 24;
    private const int StandardBidders = 10;
    private const int MostBidders = 200;
    private const int ShortestRun = 2;
    private const int LongestRun = 6;

    private static readonly UniformRange ValuePerHour = new(10, 30);
    private static readonly UniformRange LossPerHourOfDelay = new(0.005, 0.04);
    private static readonly Catalogue Day = new(Enumerable.Range(0, Hours).Select(Hour));

    public static World Draw(long seed, BidderMix mix) =>
        new ListWorld(Day, Market.DrawBidders(seed, mix, StandardBidders, MostBidders, DrawJob));

    private static Good Hour(int hour) =>
        new($"h{hour}") { Neighbours = [.. new Grid(Hours, Width: Hours).Neighbours(hour)] };

    private static ListBidder DrawJob(Rng rng)
    {
        var length = rng.Between(ShortestRun, LongestRun);
        var deadline = rng.Between(LongestRun, Hours);
        var fullValue = length * ValuePerHour.Draw(rng);
        var lossPerHour = LossPerHourOfDelay.Draw(rng);

        return Market.Bidder(Enumerable.Range(0, deadline - length + 1).Select(RunFrom));

        Report RunFrom(int start) =>
            new(Bundle.Of(Enumerable.Range(start, length)), fullValue * (1 - lossPerHour * start));
    }
}
