using Ica.Files;
using Ica.Reports;
using Ica.Reports.Auctions;

namespace Ica.Portal.Watching;

/// <summary>A proposed or final outcome, for the auctioneer.</summary>
internal sealed class OutcomeSummary(V1.AuctionSpec spec, V1.Outcome outcome)
{
    private readonly Wording words = Wording.Of(spec.Direction);
    private readonly PurchaseSummary? purchase = PurchaseSummary.Of(spec, outcome);

    public TextTable Awards =>
        AuctionTables.Outcome(spec, outcome, BundleText.Display) with
        {
            Caption = "Who wins what",
        };

    public IEnumerable<(string Name, string Value)> Facts()
    {
        var payments = ExactAmount.Sum(outcome.Awards.Select(award => ExactAmount.Of(award.Payment)));
        yield return (words.IsPurchase ? "Payments to suppliers" : "Revenue", Money.Format(payments.ToDouble()));
        yield return (Wording.Title(words.Welfare), Money.Format(Standings.Of(outcome, spec).Welfare));

        int[] unitsWon = [.. outcome.Awards.Select(award => award.Bundle.ToCore().Size)];
        var units = spec.Catalogue.ToCore().Units.Sum();
        yield return (words.IsPurchase ? "Units bought" : "Units sold", $"{unitsWon.Sum():N0} of {units:N0}");
        yield return ("Winners", $"{unitsWon.Count(won => won > 0)} of {unitsWon.Length}");
    }

    public IEnumerable<string> Remarks()
    {
        if (purchase is not null)
            yield return purchase.DescribeElsewhere(BundleText.Display);
        if (outcome.Gap is { } gap)
            yield return $"The best allocation found was accepted: {SettlementText.Describe(gap, words)}.";
        if (outcome.HasWelfareBound)
            yield return $"{Wording.Title(Standings.Describe(Standings.Of(outcome, spec), words))}.";
    }
}
