using Ica.Portal.Calls;
using Ica.Portal.Watching;
using Microsoft.AspNetCore.Mvc;

namespace Ica.Portal.Pages.Auctions.Actions;

internal sealed class StrikeBidPage : BidderActionPage
{
    public override SaleAction Action => SaleAction.StrikeBid;

    [BindProperty(SupportsGet = true)]
    public string? Key { get; set; }

    /// <summary>The bid itself, since its key finds nothing when the form is repeated.</summary>
    [BindProperty]
    public string? Bid { get; set; }

    public StandingBid? Chosen => StandingBid.AllIn(View).FirstOrDefault(bid => bid.Key == Key);

    public override string FormPath => $"{base.FormPath}?key={Key}";

    public override string? Obstacle =>
        base.Obstacle ?? (Chosen is null ? "This bid has been changed, withdrawn or struck meanwhile." : null);

    protected override async Task ActAsync()
    {
        var request = new V1.StrikeBidRequest
        {
            AuctionId = Sale.Id,
            Bidder = View.Bidder,
            Bid = FormValue.Read(Bid, V1.Report.Parser),
            Reason = Reason,
            RequestId = RequestIdFor(Bid ?? ""),
        };
        await Auctions.StrikeBidAsync(request);
    }
}
