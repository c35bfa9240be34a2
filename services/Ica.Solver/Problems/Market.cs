using Ica.Core.Models;

namespace Ica.Solver.Problems;

internal sealed record Bidder(string Name, ValueModel Model, AllocationLimit[] Limits)
{
    private readonly Dictionary<Bundle, double> values = [];

    /// <summary>The model's value. It is kept, since the problems of one call give mostly the same bundles.</summary>
    public double Value(Bundle bundle) =>
        values.TryGetValue(bundle, out var value) ? value : values[bundle] = Model.Value(bundle);
}

/// <summary>What the problems of one call share.</summary>
internal sealed record Market(Catalogue Catalogue, Bidder[] Bidders, V1.SolverSettings Settings, long Seed)
{
    public bool HasBids => Bidders[0].Model is XorBids;

    public static Market Read(V1.SolveRequest request)
    {
        Require.That(request.Bidders.Count > 0, "bidders", "there must be at least one bidder");
        Require.AtMost(request.Bidders.Count, Limits.Bidders, "bidders", "bidders");
        Require.AtMost(
            request.Bidders.Sum(bidder => bidder.Model?.XorBids?.Bids.Count ?? 0),
            Limits.Bids,
            "bidders",
            "bids"
        );
        Require.AtMost(request.Problems.Count, Limits.ProblemsPerCall, "problems", "problems");
        var catalogue = request.Catalogue.ToCore();
        var bidders = Require.Each(request.Bidders, "bidders", bidder => new Bidder(
            bidder.Name,
            bidder.Model.ToCore(catalogue),
            bidder.Limits.ToCore(catalogue)
        ));
        Require.That(
            bidders.All(bidder => bidder.Model is XorBids == bidders[0].Model is XorBids),
            "bidders",
            "either all bidders have XOR bids, or none has"
        );
        return new(catalogue, bidders, Require.Within("settings", () => request.Settings.Resolve()), request.Seed);
    }

    /// <summary>The objective: the bidders' values less the reserve prices of what they get.</summary>
    public double Surplus(Problem problem, Bundle[] bundles) =>
        problem.Economy.Sum(i => Bidders[i].Value(bundles[i]) - bundles[i].Cost(Catalogue.ReservePrices));

    /// <summary>Spreads the bundles of an economy's members over all bidders.</summary>
    public Bundle[] Allocation(Problem problem, IEnumerable<Bundle> members)
    {
        Bundle[] bundles = [.. Bidders.Select(_ => Bundle.Empty)];
        foreach (var (i, bundle) in problem.Economy.Zip(members))
            bundles[i] = bundle;
        return bundles;
    }
}

/// <summary>An economy, by its members' positions, and the bundles that each bidder must not get.</summary>
internal sealed record Problem(int[] Economy, ILookup<int, Bundle> Excluded)
{
    /// <summary>Allocations for a search to improve on, each with one bundle per bidder of the market.</summary>
    public Bundle[][] Starts { get; init; } = [];

    /// <summary>The same for problems that differ only in their exclusions, which can then share work.</summary>
    public string EconomyKey => string.Join(' ', Economy);

    public static Problem Of(IEnumerable<int> economy) => new([.. economy], Array.Empty<Bundle>().ToLookup(_ => 0));

    public static Problem Read(V1.Problem message, Market market)
    {
        var last = market.Bidders.Length - 1;
        var absent = Require.Each(message.AbsentBidders, "absent_bidders", i => Require.InRange(i, 0, last, ""));
        Require.That(
            !market.HasBids || message.Exclusions.Count == 0,
            "exclusions",
            "do not apply to XOR bids: leave the bid out instead"
        );
        var excluded = Require.Each(message.Exclusions, "exclusions", exclusion =>
            (
                Bidder: Require.InRange(exclusion.Bidder, 0, last, "bidder"),
                Bundles: Require.Each(exclusion.Bundles, "bundles", bundle => bundle.ToCore(market.Catalogue, ""))
            )
        );
        Require.AtMost(message.Starts.Count, Limits.StartsPerProblem, "starts", "starts");
        var starts = Require.Each(message.Starts, "starts", start =>
            Require.Each(start.Bundles, "bundles", bundle => bundle.ToCore(market.Catalogue, "")) is var bundles
            && bundles.Length == last + 1
            && market.Catalogue.Supplies(bundles)
                ? bundles
                : throw new InputException("", "must give one bundle to each bidder, and no more units than there are")
        );
        return new(
            [.. Enumerable.Range(0, last + 1).Except(absent)],
            excluded
                .SelectMany(entry => entry.Bundles.Select(bundle => (entry.Bidder, Bundle: bundle)))
                .ToLookup(pair => pair.Bidder, pair => pair.Bundle)
        )
        {
            Starts = starts,
        };
    }

    public Problem Without(int bidder) => this with { Economy = [.. Economy.Where(i => i != bidder)] };

    /// <summary>The members' bundles, out of one per bidder of the market.</summary>
    public Bundle[] OfMembers(Bundle[] bundles) => [.. Economy.Select(i => bundles[i])];

    public bool Admits(Bundle[] bundles) => Economy.All(i => !Excluded[i].Contains(bundles[i]));
}

/// <param name="Bundles">One per bidder of the market; null if no allocation was found.</param>
/// <param name="Bound">An upper bound on the objective. Not needed for an optimum.</param>
internal sealed record Solution(Bundle[]? Bundles, V1.Termination Termination, double? Bound = null)
{
    public bool IsOptimal => Termination == V1.Termination.Optimal;
}

/// <summary>One way to solve a market's problems. It may keep tables and prices from one problem to the next.</summary>
internal interface IMethod
{
    V1.Method Name { get; }

    Solution Solve(Problem problem, Budget budget);
}
