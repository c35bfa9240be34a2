using Grpc.Core;
using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Rules.Actions;

namespace Ica.Orchestrator.Api;

// Acting for a bidder, strikes, the approval and announcements.
internal sealed partial class AuctionEndpoint
{
    public override async Task<V1.GetBidderViewResponse> GetBidderView(
        V1.GetBidderViewRequest request,
        ServerCallContext context
    )
    {
        var history = await ledger.GetAsync(request.AuctionId, context.CancellationToken);
        return new() { View = desk.ViewOf(history, BidderNamed(request.Bidder, history.Sale)) };
    }

    public override async Task<V1.SubmitForBidderResponse> SubmitForBidder(
        V1.SubmitForBidderRequest request,
        ServerCallContext context
    )
    {
        var cancel = context.CancellationToken;
        var sale = await ledger.SaleAsync(request.AuctionId, cancel);
        var bidder = RemoteBidderNamed(request.Bidder, sale);
        Reasons.Check(request.Reason);

        var batch = new V1.SubmitRequest { Submission = request.Submission, RequestId = request.RequestId };
        return new() { Submitted = await desk.SubmitAsync(request.AuctionId, bidder, batch, request.Reason, cancel) };
    }

    public override async Task<V1.StrikeBidResponse> StrikeBid(V1.StrikeBidRequest request, ServerCallContext context)
    {
        var sale = await ledger.SaleAsync(request.AuctionId, context.CancellationToken);
        var bidder = BidderNamed(request.Bidder, sale);
        Require.That(request.Bid is not null, "bid", "is required");
        Require.Text(request.RequestId, "request_id");
        var bundle = request.Bid.Bundle.ToCore(sale.Catalogue, "bid.bundle");
        var bid = new Report(bundle, sale.CheckedAmount(request.Bid.Value, "bid.value"));

        var strike = new BidStruck(bidder, bid, request.Reason, request.RequestId);
        var history = await auctioneer.StrikeAsync(request.AuctionId, strike, context.CancellationToken);
        return new() { Auction = AuctioneerViews.Of(history) };
    }

    public override async Task<V1.StrikeBidderResponse> StrikeBidder(
        V1.StrikeBidderRequest request,
        ServerCallContext context
    )
    {
        var sale = await ledger.SaleAsync(request.AuctionId, context.CancellationToken);
        var strike = new BidderStruck(BidderNamed(request.Bidder, sale), request.Reason);
        var history = await auctioneer.StrikeAsync(request.AuctionId, strike, context.CancellationToken);
        return new() { Auction = AuctioneerViews.Of(history) };
    }

    public override async Task<V1.ApproveOutcomeResponse> ApproveOutcome(
        V1.ApproveOutcomeRequest request,
        ServerCallContext context
    )
    {
        var approved = new OutcomeApproved(request.ProposalId, request.Reason);
        var history = await auctioneer.ApproveAsync(request.AuctionId, approved, context.CancellationToken);
        return new() { Auction = AuctioneerViews.Of(history) };
    }

    public override async Task<V1.AnnounceResponse> Announce(V1.AnnounceRequest request, ServerCallContext context)
    {
        var sale = await ledger.SaleAsync(request.AuctionId, context.CancellationToken);
        int? bidder = request.Bidder is "" ? null : RemoteBidderNamed(request.Bidder, sale);
        Require.Text(request.RequestId, "request_id");

        var announced = new Announced(bidder, request.Text, request.RequestId);
        var history = await auctioneer.AnnounceAsync(request.AuctionId, announced, context.CancellationToken);
        return new() { Auction = AuctioneerViews.Of(history) };
    }

    private static int BidderNamed(string name, Sale sale)
    {
        var bidder = Array.FindIndex(sale.Bidders, candidate => sale.HasName(candidate, name));
        Require.That(bidder >= 0, "bidder", $"there is no bidder named {Require.Quote(name)}");
        return bidder;
    }
}
