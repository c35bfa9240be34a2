using Ica.Files;
using Ica.Portal.Records;
using Ica.Reports;

namespace Ica.Portal.Pages.Bidder;

internal sealed class HistoryPage : BidderPage
{
    public Slice Slice { get; private set; } = null!;

    public TextTable Bids { get; private set; } = null!;

    public void OnGet(int from)
    {
        var catalogue = View.Catalogue.ToCore();
        Slice = Slice.From(from, View.Reports.Count);

        var rows = Slice.Of(View.Reports).Select(Row);
        Bids = new TextTable("From closed rounds", ["Bundle", $">Your {Words.Value}"], [.. rows]);

        string[] Row(V1.Report bid) => [BundleText.Display(bid.Bundle.ToCore(), catalogue), Money.AsStated(bid.Value)];
    }
}
