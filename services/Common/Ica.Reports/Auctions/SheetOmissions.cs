using Ica.Files;

namespace Ica.Reports.Auctions;

/// <summary>The bids that a filled sheet does not hold, but that bind the bidder all the same.</summary>
internal static class SheetOmissions
{
    /// <param name="view">The view from before the sheet.</param>
    /// <param name="remedy">How to withdraw a bid that has no row.</param>
    public static IEnumerable<string> Describe(SheetImport sheet, V1.BidderView view, string remedy)
    {
        var catalogue = view.Catalogue.ToCore();
        var before = new RoundEntries(view.OpenRound);
        var filled = before.ReportsIn(sheet.Submission).Select(report => report.Bundle);
        var withdrawn = before.WithdrawnIn(sheet.Submission);
        foreach (var bid in before.Standing.ExceptBy(filled.Concat(withdrawn), report => report.Bundle))
        {
            var subject = $"your bid of {Money.Format(bid.Value)} on {BundleText.Format(bid.Bundle, catalogue)}";
            yield return $"{subject} is not in the sheet, and still stands; {remedy}";
        }

        foreach (var id in sheet.OmittedOffers)
            yield return $"offer {id} is not in the sheet, and your choice still stands; {remedy}";

        var bindingBids = view.Reports.ToDictionary(bid => bid.Bundle.ToCore(), bid => bid.Value);
        foreach (var bundle in sheet.Cleared.Except(withdrawn).Where(bindingBids.ContainsKey))
        {
            var binding = $"your bid of {Money.Format(bindingBids[bundle])} from a closed round stays binding";
            yield return $"{BundleText.Format(bundle, catalogue)} has an empty cell, but {binding}";
        }
    }
}
