using Ica.Files;

namespace Ica.Reports.Auctions;

/// <summary>Where a sale by offers stood once a round had closed.</summary>
internal sealed record RoundStanding(int Round, double Welfare, double? WelfareBound);

/// <summary>The welfare of a sale by offers, and its bound.</summary>
internal static class Standings
{
    /// <summary>A bound is never shown without this.</summary>
    public const string Condition = "if each bidder chose its best bundle in every offer";

    private const int Percent = 100;

    public static double? BoundOf(V1.Standing standing) => standing.HasWelfareBound ? standing.WelfareBound : null;

    public static string Describe(V1.Standing standing, Wording words)
    {
        var welfare = $"{words.Welfare} {Money.Format(standing.Welfare)}";
        return BoundOf(standing) is { } bound
            ? $"{welfare}; no allocation has more than {DescribeBound(bound, standing.Welfare)}"
            : $"{welfare}; there is no bound";
    }

    public static string DescribeBound(double bound, double welfare)
    {
        var gap = Gap(bound, welfare);
        var remark = gap is "" ? "" : $" (a gap of {gap})";
        return $"{Money.Format(bound)}{remark}, {Condition}";
    }

    /// <summary>What could still be gained, as a share of the welfare. Empty where that has no meaning.</summary>
    public static string Gap(double? bound, double welfare) =>
        bound is { } most && welfare > 0 ? $"{Percent * Math.Max(0, most - welfare) / welfare:F2}%" : "";

    public static V1.Standing Of(V1.Outcome outcome, V1.AuctionSpec spec)
    {
        var welfare = PurchaseSummary.Of(spec, outcome)?.Savings ?? WelfareOfSale(outcome, spec.Catalogue.ToCore());
        var standing = new V1.Standing { Welfare = welfare };
        if (outcome.HasWelfareBound)
            standing.WelfareBound = outcome.WelfareBound;
        return standing;
    }

    /// <summary>
    /// Empty for other mechanisms. A round's standing comes with the next round, or with the outcome.
    /// </summary>
    public static RoundStanding[] ByRound(V1.AuctionExport export)
    {
        var spec = export.Events[0].Created.Spec;
        if (spec.Mechanism != V1.Mechanism.Offers)
            return [];

        var standings = new List<RoundStanding>();
        var closedRound = 0;
        foreach (var entry in export.Events)
        {
            closedRound = entry.RoundClosed?.Round ?? closedRound;
            var standing = entry.Finished is { } end ? Of(end.Outcome, spec) : entry.RoundOpened?.Standing;
            if (standing is not null)
                standings.Add(new RoundStanding(closedRound, standing.Welfare, BoundOf(standing)));
        }

        return [.. standings];
    }

    /// <summary>Welfare counts an unsold unit at its reserve price.</summary>
    private static double WelfareOfSale(V1.Outcome outcome, Catalogue catalogue)
    {
        var unsold = catalogue.LeftBy(outcome.Awards.Select(award => award.Bundle.ToCore()));
        return outcome.Awards.Sum(award => award.Value) + unsold.Cost(catalogue.ReservePrices);
    }
}
