namespace Ica.Valuation.Domains.Stress;

/// <summary>
/// An airline has two flights. Each needs a take-off slot and the landing slot one or two hours later, and loses 30%
/// per hour of shift. The take-off slots are the first half of the items, and the landing slots the second.
/// </summary>
internal static class SlotsDomain
{
    private const int Hours = StressWorld.Items / 2;
    private const int LongestFlightHours = 2;
    private const double LossPerHourOfShift = 0.3;

    private static readonly UniformRange FlightValue = new(20, 100);
    private static readonly Package NotFlying = new(Mask: 0, Value: 0);
    private static readonly Catalogue Slots = new(Enumerable.Range(0, StressWorld.Items).Select(Slot));

    public static World Draw(long seed, BidderMix mix) => StressWorld.Draw(Slots, seed, mix, DrawAirline);

    private static Good Slot(int item)
    {
        var isTakeOff = item < Hours;
        var hour = item % Hours;
        var movement = isTakeOff ? "take-off" : "landing";
        var airport = isTakeOff ? "origin" : "destination";
        int[] adjacent = [item - 1, item + 1];

        return new($"{movement} {hour}")
        {
            Labels = new Dictionary<string, string> { ["airport"] = airport, ["hour"] = $"{hour}" },
            Neighbours = [.. adjacent.Where(other => other >= 0 && other / Hours == item / Hours)],
        };
    }

    private static PackageBidder DrawAirline(Rng rng)
    {
        var firstFlight = DrawFlight(rng);
        var secondFlight = DrawFlight(rng);

        var schedules =
            from first in firstFlight
            from second in secondFlight
            where (first.Mask & second.Mask) == 0
            select new Package(first.Mask | second.Mask, first.Value + second.Value);
        return new([.. schedules]);
    }

    /// <summary>The pairs of slots that are worth something to a flight, and the choice not to fly.</summary>
    private static Package[] DrawFlight(Rng rng)
    {
        var duration = 1 + rng.Below(LongestFlightHours);
        var preferredHour = rng.Below(Hours - LongestFlightHours);
        var fullValue = FlightValue.Draw(rng);

        var choices = new List<Package>();
        for (var hour = 0; hour < Hours - duration; hour++)
        {
            var takeOff = 1 << hour;
            var landing = 1 << (Hours + hour + duration);
            var value = fullValue * (1 - LossPerHourOfShift * Math.Abs(hour - preferredHour));
            if (value > 0)
                choices.Add(new(takeOff | landing, value));
        }

        return [.. choices, NotFlying];
    }
}
