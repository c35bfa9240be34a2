using Ica.Files;
using Ica.Reports;
using Ica.Reports.Auctions;

namespace Ica.Cli.Purchases;

/// <param name="Response">Its value is the total cost of all units, and its bound is a lower one.</param>
/// <param name="Summary">Null if no allocation was found.</param>
/// <param name="WhyNoPayments">Set if the solver's payments had to be left out.</param>
internal sealed record CostResponse(V1.SolveResponse Response, PurchaseSummary? Summary, string? WhyNoPayments);

/// <summary>Suppliers' bids as a sale of the savings for the solver, and its solution in costs again.</summary>
internal sealed class Purchase
{
    private readonly V1.SolveRequest inCosts;
    private readonly Catalogue catalogue;
    private readonly Action<string> warn;
    private readonly Ceilings ceilings;
    private readonly double mostCost;

    public Purchase(V1.SolveRequest inCosts, Action<string> warn)
    {
        this.inCosts = inCosts;
        this.warn = warn;
        catalogue = inCosts.Catalogue.ToCore();
        var holdsBids = inCosts.Bidders.All(bidder => bidder.Model.HoldsBids());
        Require.That(holdsBids, "--direction", "buy is for bids, and the file holds value models");
        var hasReserves = catalogue.ReservePrices.Any(price => price > 0);
        Require.That(!hasReserves, "reserve_price", "is for sales; a purchase has a ceiling_price instead");

        Report[] bids = [.. GroupsOf(inCosts).SelectMany(group => group.Bids).Select(bid => bid.ToCore(catalogue))];
        RequireSupplierForEachGood(bids);

        var standIns = new StandInCeilings(catalogue, bids, inCosts.Bidders.Count, inCosts.Problems[0].PaymentRule);
        ceilings = standIns.Ceilings;
        mostCost = standIns.MostCost;
        CheckPrecision(bids);
    }

    /// <summary>A bid above its ceiling cannot win, and is left out.</summary>
    public V1.SolveRequest InSavings()
    {
        var request = inCosts.Clone();
        foreach (var group in GroupsOf(request))
        {
            Report[] savings = [.. group.Bids.Select(bid => ceilings.Restate(bid.ToCore(catalogue)))];
            group.Bids.Clear();
            group.Bids.AddRange(savings.Where(bid => bid.Value >= 0).Select(bid => bid.ToMessage()));
        }

        return request;
    }

    public CostResponse InCosts(V1.SolveResponse inSavings)
    {
        var solved = inSavings.Solutions[0];
        var solution = new V1.Solution { Termination = solved.Termination, Method = solved.Method };
        if (solved.HasBound)
            solution.Bound = TotalCost(solved.Bound);

        var response = new V1.SolveResponse { Solutions = { solution }, Seconds = inSavings.Seconds };
        Award[] awards = [.. solved.Awards.Select(award => ceilings.Restate(award.ToCore()))];
        if (awards.Length == 0 || !Covers(awards, solved.Termination))
            return new(response, Summary: null, WhyNoPayments: null);

        var whyNoPayments = solved.HasPayments ? WhyPaymentsAreUnlimited(awards) : null;
        solution.HasPayments = solved.HasPayments && whyNoPayments is null;
        if (!solution.HasPayments)
            awards = [.. awards.Select(award => award with { Payment = 0 })];

        var summary = new PurchaseSummary(catalogue, awards);
        solution.Awards.AddRange(awards.Select(award => award.ToMessage()));
        solution.Value = summary.TotalCost;
        return new(response, summary, whyNoPayments);
    }

    public string Describe(V1.SettlementProgress progress)
    {
        var cost = TotalCost(progress.Total);
        var best = progress.HasTotal && cost < mostCost ? $"least cost {Money.Format(cost)}" : "no allocation yet";
        var bound = progress.HasBound ? $"bound {Money.Format(TotalCost(progress.Bound))}" : "no bound yet";
        return SettlementText.Describe(progress, $"{best}, {bound}");
    }

    private static IEnumerable<V1.XorBids> GroupsOf(V1.SolveRequest request) =>
        request.Bidders.SelectMany(bidder => bidder.Model.BidGroups());

    private double TotalCost(double savings) =>
        Math.Max(0, ceilings.Restate(Bundle.FromCounts(catalogue.Units), savings));

    private string[] NamesWithoutCeiling(IEnumerable<int> goods)
    {
        var needed = goods.Select(good => catalogue.Goods[good]).Where(good => good.CeilingPrice is null);
        return [.. needed.Select(good => Require.Quote(good.Name))];
    }

    /// <summary>Null unless a stand-in ceiling has set a payment.</summary>
    private string? WhyPaymentsAreUnlimited(Award[] awards)
    {
        var paid = inCosts.Bidders.Zip(awards, (bidder, award) => (bidder.Name, award.Payment));
        string[] indispensable = [.. paid.Where(entry => entry.Payment > mostCost).Select(entry => entry.Name)];
        if (indispensable.Length == 0)
            return null;

        return $"the goods cannot be covered without {Listing.Of(indispensable.Select(Require.Quote))}, "
            + "so nothing limits what is paid. Give the goods a ceiling_price in --catalogue.";
    }

    private void RequireSupplierForEachGood(Report[] bids)
    {
        var offered = bids.SelectMany(bid => bid.Bundle.Goods.ToArray());
        var missing = NamesWithoutCeiling(Enumerable.Range(0, catalogue.Count).Except(offered));
        Require.That(
            missing.Length == 0,
            "",
            $"no supplier bids on {Listing.Of(missing)}; "
                + "give each such good a ceiling_price in --catalogue, or remove it"
        );
    }

    private void CheckPrecision(Report[] bids)
    {
        var highestCeiling = bids.Select(bid => ceilings.PriceOf(bid.Bundle).ToDouble()).DefaultIfEmpty().Max();
        Require.That(
            highestCeiling <= Limits.Amount,
            "",
            "the amounts are too large for a purchase; state them in thousands, or give each good a lower ceiling_price"
        );

        var error = bids.Select(RoundingErrorOf).DefaultIfEmpty().Max();
        if (error > 0)
            warn($"some costs have too many digits to stay exact, and are changed by up to {error:G2}; round them");

        double RoundingErrorOf(Report bid) => Math.Abs(ceilings.Restate(ceilings.Restate(bid)).Value - bid.Value);
    }

    /// <summary>If even the proven best allocation leaves a good without a ceiling, there is no solution.</summary>
    private bool Covers(Award[] awards, V1.Termination termination)
    {
        var left = catalogue.LeftBy(awards.Select(award => award.Bundle));
        var uncovered = NamesWithoutCeiling(left.Goods.ToArray());
        Require.That(
            uncovered.Length == 0 || termination != V1.Termination.Optimal,
            "",
            $"no bids that can win together cover every unit exactly once: the nearest leave "
                + $"{Listing.Of(uncovered)}; add bids, or give such goods a ceiling_price in --catalogue"
        );
        return uncovered.Length == 0;
    }
}
