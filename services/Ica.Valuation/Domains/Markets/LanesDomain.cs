namespace Ica.Valuation.Domains.Markets;

/// <summary>
/// Freight lanes, one each way between the adjacent towns of a grid. A carrier serves some of the roads, and has trucks
/// for a few lanes. It saves where one lane starts at another's end, and saves more on a round trip.
/// </summary>
internal static class LanesDomain
{
    private const int StandardBidders = 7;
    private const int MostBidders = 30;
    private const int RoadsServed = 6;
    private const int LeastCapacity = 4;
    private const int MostCapacity = 6;

    private static readonly Link[] Roads = [.. new Grid(Cells: 9, Width: 3).Links];

    /// <summary>Lanes 2r and 2r + 1 are the two directions of road r.</summary>
    private static readonly Link[] Lanes = [.. Roads.SelectMany(road => new[] { road, road.Reversed() })];
    private static readonly Catalogue Network = Grid.CatalogueOf(Lanes, separator: "-to-");

    private static readonly UniformRange ProfitPerLane = new(5, 30);
    private static readonly UniformRange ChainSaving = new(2, 6);
    private static readonly UniformRange RoundTripSaving = new(10, 20);

    public static World Draw(long seed, BidderMix mix) =>
        new ListWorld(Network, Market.DrawBidders(seed, mix, StandardBidders, MostBidders, DrawCarrier));

    private static ListBidder DrawCarrier(Rng rng)
    {
        var roads = rng.Shuffle([.. Enumerable.Range(0, Roads.Length)]).Take(RoadsServed);
        int[] served = [.. roads.SelectMany(road => new[] { 2 * road, 2 * road + 1 })];
        var capacity = rng.Between(LeastCapacity, MostCapacity);
        double[] profits = [.. Lanes.Select(_ => ProfitPerLane.Draw(rng))];
        var carrier = new Carrier(profits, ChainSaving.Draw(rng), RoundTripSaving.Draw(rng));

        var masks = Enumerable.Range(1, (1 << served.Length) - 1).Where(mask => int.PopCount(mask) <= capacity);
        var loads = masks.Select(mask => served.Where((_, bit) => (mask >> bit & 1) == 1).ToArray());
        return Market.Bidder(loads.Select(lanes => new Report(Bundle.Of(lanes), carrier.Value(lanes))));
    }

    private sealed record Carrier(double[] Profits, double ChainSaving, double RoundTripSaving)
    {
        public double Value(int[] lanes)
        {
            var savings = lanes.Sum(first => lanes.Sum(second => Saving(Lanes[first], Lanes[second])));
            return lanes.Sum(lane => Profits[lane]) + savings;
        }

        /// <summary>A round trip is met in both orders, so each gives half of its saving.</summary>
        private double Saving(Link first, Link second)
        {
            if (second == first.Reversed())
                return RoundTripSaving / 2;
            return first.To == second.From ? ChainSaving : 0;
        }
    }
}
