namespace Ica.Tests.Support;

/// <summary>
/// The goods are roads between cities. A bidder offers one price for any of the shortest routes between two cities.
/// </summary>
internal sealed class PathBids : IBidSource
{
    private const int RoadsPerCity = 3;
    private const int FewestCities = 7;
    private const int NearestNeighbours = 2;
    private const double BuildingPenalty = 1.7;
    private const double ShippingCostFactor = 1.5;
    private const int MostRoutes = 5;

    private readonly int goods;
    private readonly Rng rng;
    private readonly City[] cities;
    private readonly Dictionary<Road, int> goodOfRoad = [];

    public PathBids(int goods, Rng rng)
    {
        this.goods = goods;
        this.rng = rng;

        var cityCount = Math.Max(FewestCities, goods / RoadsPerCity + 1);
        cities = Draws.Many(cityCount, () => new City(rng.Uniform(), rng.Uniform()));
        foreach (var road in RoadsToBuild().TakeWhile(_ => goodOfRoad.Count < goods))
            goodOfRoad.TryAdd(road, goodOfRoad.Count);
    }

    public int[] Supply => Draws.OneUnitEach(goods);

    private IEnumerable<int> AllCities => Enumerable.Range(0, cities.Length);

    public IEnumerable<Report> NextBidder()
    {
        var trip = NextTrip();
        var price = rng.Uniform(1, ShippingCostFactor) * Length(trip);
        var routes = Routes(trip, CostOfTravel, price).Take(MostRoutes);
        return routes.Select(route => new Report(Bundle.Of(route.Select(road => goodOfRoad[road])), price));
    }

    /// <summary>Roads to near neighbours, then those that shorten random trips enough, then the shortest.</summary>
    private IEnumerable<Road> RoadsToBuild()
    {
        var local = AllCities.SelectMany(city => RoadsFrom(city).OrderBy(Length).Take(NearestNeighbours));
        var trips = Draws.Many(cities.Length * cities.Length / 2, NextTrip);
        var shortCuts = trips.SelectMany(trip => Routes(trip, CostWithBuilding, double.MaxValue).First());
        var shortest = AllCities.SelectMany(RoadsFrom).OrderBy(Length);
        return local.Concat(shortCuts).Concat(shortest);
    }

    /// <summary>The routes without loops that cost at most this much, cheapest first (A* search).</summary>
    private IEnumerable<Road[]> Routes(Road trip, Func<Road, double> cost, double mostCost)
    {
        var open = new PriorityQueue<PartialRoute, double>();
        open.Enqueue(new([trip.From], Cost: 0), 0);

        // A city lies on the best few routes only by one of the best few ways to it.
        var visits = new int[cities.Length];
        while (open.TryDequeue(out var route, out _))
        {
            var here = route.Stops[^1];
            visits[here]++;
            if (here == trip.To)
                yield return [.. route.Stops.Zip(route.Stops.Skip(1), Road.Between)];
            if (here == trip.To || visits[here] > MostRoutes)
                continue;

            foreach (var next in AllCities.Except(route.Stops))
            {
                var costSoFar = route.Cost + cost(Road.Between(here, next));
                var leastTotal = costSoFar + Length(Road.Between(next, trip.To));
                if (leastTotal <= mostCost)
                    open.Enqueue(new([.. route.Stops, next], costSoFar), leastTotal);
            }
        }
    }

    private Road NextTrip()
    {
        var origin = rng.Below(cities.Length);
        var destination = (origin + rng.Between(1, cities.Length - 1)) % cities.Length;
        return Road.Between(origin, destination);
    }

    private IEnumerable<Road> RoadsFrom(int city) =>
        AllCities.Where(other => other != city).Select(other => Road.Between(city, other));

    private double CostOfTravel(Road road) => goodOfRoad.ContainsKey(road) ? Length(road) : double.PositiveInfinity;

    private double CostWithBuilding(Road road) => Math.Min(CostOfTravel(road), BuildingPenalty * Length(road));

    private double Length(Road road) =>
        double.Hypot(cities[road.From].X - cities[road.To].X, cities[road.From].Y - cities[road.To].Y);

    private sealed record City(double X, double Y);

    private sealed record PartialRoute(int[] Stops, double Cost);

    private readonly record struct Road(int From, int To)
    {
        public static Road Between(int city, int other) => new(Math.Min(city, other), Math.Max(city, other));
    }
}
