using Ica.Portal.Records;
using Ica.Reports;

namespace Ica.Portal.Pages.Bidder;

internal sealed class GoodsPage : BidderPage
{
    public string Search { get; private set; } = "";

    public Slice Slice { get; private set; } = null!;

    public TextTable Table { get; private set; } = null!;

    public void OnGet(string? search, int from)
    {
        Search = search ?? "";

        var goods = new GoodsTable(View);
        var found = goods.Matching(Search);
        Slice = Slice.From(from, found.Length);
        Table = goods.Of(Slice.Of(found));
    }
}
