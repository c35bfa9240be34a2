using Ica.Files;
using Ica.Reports;

namespace Ica.Cli.Commands.Bidders;

/// <summary>Warns of values and costs that the server takes, but that may be slips.</summary>
internal static class DoubtfulAmounts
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
        var words = Wording.Of(view.Direction);
        var answeredIds = recorded.Answers.Select(answer => answer.QueryId);
        var offers = OpenOffer.AllIn(view.OpenRound, catalogue).IntersectBy(answeredIds, offer => offer.Id);

        var reports = new RoundEntries(view.OpenRound).ReportsIn(recorded).ToList();
        foreach (var offer in offers)
        {
            if (offer.Choice is not { } choice)
                continue;

            reports.Add(choice);
            var price = offer.ShownPriceOf(choice.Bundle);
            if (words.IsWorse(choice.Value, (double)price))
            {
                yield return $"{InWords(choice)} is {words.Worse} its price of {OfferText.Amount(price)} "
                    + $"in offer {offer.Id}; it counts as a bid, but taking nothing would suit you better";
            }
        }

        var stated = StatedValues.In(view);
        foreach (var report in reports)
        {
            if (stated.Of(report.Bundle) is { } binding && words.IsWorse(report.Value, binding))
            {
                yield return $"{InWords(report)} is {words.Worse} your bid of {Money.Format(binding)} on it, "
                    + "which stays binding";
            }

            if (catalogue.Ceilings?.PriceOf(report.Bundle).ToDouble() is { } ceiling && report.Value > ceiling)
                yield return $"{InWords(report)} is above the ceiling of {Money.Format(ceiling)}, so it cannot win";
        }

        string InWords(Report report) =>
            $"your {words.Value} of {Money.Format(report.Value)} for {BundleText.Format(report.Bundle, catalogue)}";
    }
}
