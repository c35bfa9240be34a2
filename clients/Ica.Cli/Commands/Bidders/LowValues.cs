using Ica.Files;
using Ica.Reports;

namespace Ica.Cli.Commands.Bidders;

/// <summary>Warns of values that the server takes, but that may be slips.</summary>
internal static class LowValues
{
    /// <summary>Tells whether there was anything to warn of.</summary>
    /// <param name="view">The view from before the batch.</param>
    public static bool Warn(Terminal terminal, V1.BidderView view, V1.Submission recorded)
    {
        string[] warnings = [.. WarningsOf(view.After(recorded), recorded)];
        foreach (var warning in warnings)
            terminal.Say($"warning: {warning}");
        return warnings.Length > 0;
    }

    private static IEnumerable<string> WarningsOf(V1.BidderView view, V1.Submission recorded)
    {
        var catalogue = view.Catalogue.ToCore();
        var answeredIds = recorded.Answers.Select(answer => answer.QueryId);
        var offers = OpenOffer.AllIn(view.OpenRound, catalogue).IntersectBy(answeredIds, offer => offer.Id);

        var reports = new RoundEntries(view.OpenRound).ReportsIn(recorded).ToList();
        foreach (var offer in offers)
        {
            if (offer.Choice is not { } choice)
                continue;

            reports.Add(choice);
            var price = offer.ShownPriceOf(choice.Bundle);
            if ((decimal)choice.Value < price)
            {
                yield return $"{InWords(choice)} is below its price of {OfferText.Amount(price)} in offer {offer.Id}; "
                    + "it counts as a bid, but taking nothing would suit you better";
            }
        }

        var stated = StatedValues.In(view);
        foreach (var report in reports)
        {
            if (stated.Of(report.Bundle) is not { } highest || report.Value >= highest)
                continue;

            yield return $"{InWords(report)} is below your bid of {Money.Format(highest)} on it, which stays binding";
        }

        string InWords(Report report) =>
            $"your value of {Money.Format(report.Value)} for {BundleText.Format(report.Bundle, catalogue)}";
    }
}
