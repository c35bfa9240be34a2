using System.Collections.Immutable;

namespace Ica.Valuation.Domains.Markets;

/// <summary>The edges of a grid. A bidder needs any path between two nodes, and bears a cost for each edge.</summary>
internal static class RoutesDomain
{
    private const int StandardBidders = 12;
    private const int MostBidders = 100;
    private const int LeastDistance = 2;

    private static readonly Grid Nodes = new(Cells: 20, Width: 5);
    private static readonly Link[] Edges = [.. Nodes.Links];
    private static readonly Catalogue Network = Grid.CatalogueOf(Edges, separator: "-");

    private static readonly UniformRange ValuePerDistance = new(20, 50);
    private static readonly UniformRange CostPerEdge = new(4, 10);

    public static World Draw(long seed, BidderMix mix) =>
        new ListWorld(Network, Market.DrawBidders(seed, mix, StandardBidders, MostBidders, DrawShipper));

    private static ListBidder DrawShipper(Rng rng)
    {
        var origin = rng.Below(Nodes.Cells);
        int[] farNodes = [.. Enumerable.Range(0, Nodes.Cells).Where(n => Nodes.Distance(origin, n) >= LeastDistance)];
        var destination = farNodes[rng.Below(farNodes.Length)];
        var fullValue = Nodes.Distance(origin, destination) * ValuePerDistance.Draw(rng);
        var costPerEdge = CostPerEdge.Draw(rng);

        var paths = Paths(origin, destination, visited: [origin], mostEdges: (int)(fullValue / costPerEdge));
        return Market.Bidder(paths.Select(Bundle.Of).Select(path => new Report(path, ValueOf(path))));

        double ValueOf(Bundle path) => fullValue - costPerEdge * path.Size;
    }

    /// <summary>The edges of each path that passes no node twice.</summary>
    private static IEnumerable<IEnumerable<int>> Paths(int node, int to, ImmutableList<int> visited, int mostEdges)
    {
        if (node == to)
            return
            [
                [],
            ];
        if (Nodes.Distance(node, to) > mostEdges)
            return [];

        return from edge in Enumerable.Range(0, Edges.Length)
            where Edges[edge].Touches(node)
            let next = Edges[edge].OtherEnd(node)
            where !visited.Contains(next)
            from rest in Paths(next, to, visited.Add(next), mostEdges - 1)
            select rest.Prepend(edge);
    }
}
