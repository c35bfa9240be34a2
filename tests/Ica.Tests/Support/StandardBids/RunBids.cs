namespace Ica.Tests.Support;

/// <summary>Each bidder wants a run of hours before a deadline, at one price wherever it lies. Ties abound.</summary>
internal sealed class RunBids(int hours, Rng rng) : IBidSource
{
    private const int LongestRun = 8;
    private const double PricePerHour = 100;
    private const double Deviation = 0.2;

    public int[] Supply => Draws.OneUnitEach(hours);

    public IEnumerable<Report> NextBidder()
    {
        var length = rng.Between(2, Math.Min(LongestRun, hours / 2));
        var deadline = rng.Between(hours / 2, hours);
        var price = Math.Round(length * PricePerHour * rng.Factor(Deviation));

        var starts = Enumerable.Range(0, deadline - length + 1);
        return starts.Select(start => new Report(Bundle.Of(Enumerable.Range(start, length)), price));
    }
}
