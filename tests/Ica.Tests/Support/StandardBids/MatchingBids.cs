namespace Ica.Tests.Support;

/// <summary>Airport slots. A flight needs a take-off and a landing, and is worth less if it is slow or late.</summary>
internal sealed class MatchingBids(int goods, Rng rng) : IBidSource
{
    private const int Airports = 4;
    private const double HighestAirportValue = 5;
    private const int LongestFlight = 10;
    private const double Deviation = 0.5;
    private const int EarlyTakeOff = 1;
    private const int MostLateness = 2;
    private const double FactorPerDelay = 0.9;
    private const double FactorPerLateness = 0.75;

    private readonly int times = goods / Airports;
    private readonly double[] airportValues = Draws.Many(Airports, () => rng.Uniform(0, HighestAirportValue));

    /// <summary>The airports lie on a line, which is as long as the longest flight.</summary>
    private readonly double[] places = Draws.Many(Airports, rng.Uniform);

    public int[] Supply => Draws.OneUnitEach(goods);

    public IEnumerable<Report> NextBidder()
    {
        var origin = rng.Below(Airports);
        var destination = (origin + rng.Between(1, Airports - 1)) % Airports;
        var duration = Duration(origin, destination);
        var plannedTakeOff = rng.Below(times - duration);
        var plannedLanding = plannedTakeOff + duration;
        var fullValue = rng.Factor(Deviation) * (airportValues[origin] + airportValues[destination]);

        var lastLanding = Math.Min(plannedLanding + MostLateness, times - 1);
        for (var takeOff = Math.Max(0, plannedTakeOff - EarlyTakeOff); takeOff + duration <= lastLanding; takeOff++)
        {
            for (var landing = takeOff + duration; landing <= lastLanding; landing++)
            {
                var delayFactor = Math.Pow(FactorPerDelay, landing - takeOff - duration);
                var latenessFactor = Math.Pow(FactorPerLateness, Math.Max(0, landing - plannedLanding));
                var slots = Bundle.Of(takeOff * Airports + origin, landing * Airports + destination);
                yield return new(slots, fullValue * delayFactor * latenessFactor);
            }
        }
    }

    private int Duration(int origin, int destination)
    {
        var share = Math.Abs(places[origin] - places[destination]) / (places.Max() - places.Min());
        return (int)Math.Round(share * Math.Min(LongestFlight, times / 2));
    }
}
