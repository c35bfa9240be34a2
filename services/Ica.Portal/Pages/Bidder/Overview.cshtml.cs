using Ica.Portal.Records;
using Ica.Reports;
using Ica.Reports.Auctions;

namespace Ica.Portal.Pages.Bidder;

internal sealed class OverviewPage : BidderPage
{
    /// <summary>This page is fetched at every change, so a long catalogue has a page of its own.</summary>
    private const int MostGoodsShown = 12;

    public string SaleName => View.AuctionName is "" ? "Your sale" : View.AuctionName;

    public bool HasMoreGoods => View.Catalogue.Goods.Count > MostGoodsShown;

    public TextTable FirstGoods =>
        new GoodsTable(View).Of(Enumerable.Range(0, Math.Min(MostGoodsShown, View.Catalogue.Goods.Count)));

    public string TextOf(V1.Notice notice) =>
        notice switch
        {
            { HasAnnouncement: true } => notice.Announcement,
            { HasPrivateAnnouncement: true } => notice.PrivateAnnouncement,
            { HasEnteredReceipt: true } => $"The auctioneer submitted for you in round {notice.Round}.",
            _ => ActionText.Describe(notice, View.Catalogue),
        };
}
