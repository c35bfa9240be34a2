using Ica.Core.Models;

namespace Ica.Solver.Problems;

/// <summary>What the problems of one call share.</summary>
internal sealed record Market(Catalogue Catalogue, Bidder[] Bidders, V1.SolverSettings Settings, long Seed)
{
    public bool HasBids => Bidders[0].HasBids;

    public V1.BidPrecision Precision { get; private init; } = V1.BidPrecision.Exact;

    /// <summary>Exact payments are rounded down to a multiple of this, unless it is 0.</summary>
    public double CurrencyUnit { get; private init; }

    /// <summary>Whether core payments are rounded up instead.</summary>
    public bool RoundsIntoCore { get; private init; }

    /// <summary>Each is also among the limits of the bidders whom it binds.</summary>
    public SetAside[] SetAsides { get; private init; } = [];

    public static Market Read(V1.SolveRequest request)
    {
        CheckSize(request);

        var catalogue = request.Catalogue.ToCore();
        var bidders = Require.Each(request.Bidders, "bidders", bidder => new Bidder(
            bidder.Name,
            bidder.Model.ToCore(catalogue),
            bidder.Limits.ToCore(catalogue)
        ));

        var setAsides = request.SetAsides.ToCore(catalogue, bidders.Select(bidder => bidder.Name));
        foreach (var (i, bidder) in bidders.Index())
            bidders[i] = bidder with { Limits = [.. bidder.Limits, .. setAsides.LimitsOf(i)] };

        var withBids = bidders.Count(bidder => bidder.HasBids);
        var areAlike = withBids == 0 || withBids == bidders.Length;
        Require.That(areAlike, "bidders", "either all bidders have XOR or OR bids, or none has");
        Require.That(withBids > 0 || setAsides.Length == 0, "set_asides", "apply only to bids, not to value models");

        var settings = Require.Within("settings", () => request.Settings.Resolve());
        var precision = Require.Defined(request.BidPrecision, "bid_precision").Or(V1.BidPrecision.Exact);
        var unit = Require.Amount(request.CurrencyUnit, "currency_unit");
        var hasExactBids = withBids > 0 && precision == V1.BidPrecision.Exact;
        Require.That(unit == 0 || hasExactBids, "currency_unit", "applies only to XOR bids that are taken exactly");
        Require.That(!request.RoundIntoCore || unit > 0, "round_into_core", "needs a currency_unit to round to");

        var hasOrBids = bidders.Any(bidder => bidder.Model is OrBids);
        Require.That(!hasOrBids || hasExactBids, "bid_precision", "OR bids are always taken exactly; leave it unset");
        return new(catalogue, bidders, settings, request.Seed)
        {
            Precision = precision,
            CurrencyUnit = unit,
            RoundsIntoCore = request.RoundIntoCore,
            SetAsides = setAsides,
        };
    }

    /// <summary>A response that says how the request was read, so that the caller can tell an older solver.</summary>
    public V1.SolveResponse NewResponse() =>
        new()
        {
            BidPrecision = HasBids ? Precision : default,
            RoundsIntoCore = RoundsIntoCore,
            KeepsSetAsides = SetAsides.Length > 0,
        };

    /// <summary>The objective: the bidders' values less the reserve prices of what they get.</summary>
    public double Surplus(Problem problem, Bundle[] bundles) =>
        problem.Economy.Sum(i => Bidders[i].Value(bundles[i]) - ReservePrice(bundles[i]));

    public double ReservePrice(Bundle bundle) => bundle.Cost(Catalogue.ReservePrices);

    /// <summary>All bids of a bidder, group after group.</summary>
    public IEnumerable<PlacedBid> BidsOf(int bidder) =>
        Bidders[bidder].Groups.SelectMany((group, g) => group.Bids.Select(bid => new PlacedBid(bidder, g, bid)));

    /// <summary>Gives each bidder the goods of its winning bids.</summary>
    public Assignment Assign(PlacedBid[] winningBids)
    {
        Bundle[] bundles = [.. Bidders.Select(_ => Bundle.Empty)];
        foreach (var won in winningBids.GroupBy(bid => bid.Bidder, bid => bid.Bundle))
            bundles[won.Key] = Bundle.Sum(won);
        return new(bundles, winningBids);
    }

    /// <summary>Spreads the bundles of an economy's members over all bidders.</summary>
    public Bundle[] Allocation(Problem problem, IEnumerable<Bundle> members)
    {
        Bundle[] bundles = [.. Bidders.Select(_ => Bundle.Empty)];
        foreach (var (i, bundle) in problem.Economy.Zip(members))
            bundles[i] = bundle;
        return bundles;
    }

    private static void CheckSize(V1.SolveRequest request)
    {
        Require.That(request.Bidders.Count > 0, "bidders", "there must be at least one bidder");
        Require.AtMost(request.Bidders.Count, Limits.Bidders, "bidders", "bidders");

        var bidCount = request.Bidders.SelectMany(bidder => bidder.Model.BidGroups()).Sum(group => group.Bids.Count);
        Require.AtMost(bidCount, Limits.Bids, "bidders", "bids");
        Require.AtMost(request.Problems.Count, Limits.ProblemsPerCall, "problems", "problems");
    }
}
