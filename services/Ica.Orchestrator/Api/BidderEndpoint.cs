using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Ica.Hosting;
using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Rules.Checking;
using Ica.Orchestrator.Storage;
using Microsoft.Extensions.Hosting;

namespace Ica.Orchestrator.Api;

/// <summary>
/// The token alone says which auction and bidder a call is for, so no request can name another's data.
/// </summary>
internal sealed class BidderEndpoint(
    Ledger ledger,
    BidderDesk desk,
    SubmissionList submissions,
    TimeProvider clock,
    Checks checks,
    IHostApplicationLifetime lifetime
) : V1.BidderService.BidderServiceBase
{
    public override async Task<V1.GetViewResponse> GetView(V1.GetViewRequest request, ServerCallContext context)
    {
        var caller = CallerOf(context);
        var history = await ledger.GetAsync(caller.AuctionId, context.CancellationToken);
        return new() { View = desk.ViewOf(history, caller.Bidder), ServerTime = clock.GetUtcNow().ToTimestamp() };
    }

    public override async Task WatchView(
        V1.WatchViewRequest request,
        IServerStreamWriter<V1.WatchViewResponse> responseStream,
        ServerCallContext context
    )
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(
            context.CancellationToken,
            lifetime.ApplicationStopping
        );
        using var heartbeat = new Heartbeat(request.HeartbeatSeconds);
        var caller = CallerOf(context);
        var history = await ledger.GetAsync(caller.AuctionId, stop.Token);
        while (true)
        {
            var view = desk.ViewOf(history, caller.Bidder);
            var now = clock.GetUtcNow().ToTimestamp();
            await responseStream.WriteAsync(new() { View = view, ServerTime = now }, context.CancellationToken);
            if (history.Ending is not null)
                return;

            var change = WaitForNewViewAsync(history, caller.Bidder, stop.Token);
            history = await heartbeat.DuringAsync(change, BeatAsync);
        }

        Task BeatAsync() => responseStream.WriteAsync(new(), context.CancellationToken);
    }

    public override async Task<V1.SubmitResponse> Submit(V1.SubmitRequest request, ServerCallContext context)
    {
        var caller = CallerOf(context);
        var isForOwnAuction = request.AuctionId is "" || request.AuctionId == caller.AuctionId;
        Require.That(isForOwnAuction, "auction_id", "the token is for another auction");

        var sale = await ledger.SaleAsync(caller.AuctionId, context.CancellationToken);
        var isForOwnBidder = request.Bidder is "" || sale.HasName(caller.Bidder, request.Bidder);
        Require.That(isForOwnBidder, "bidder", "the token is for another bidder");

        return await desk.SubmitAsync(
            caller.AuctionId,
            caller.Bidder,
            request,
            auctioneersReason: null,
            context.CancellationToken
        );
    }

    public override async Task<V1.CheckSubmissionResponse> CheckSubmission(
        V1.CheckSubmissionRequest request,
        ServerCallContext context
    )
    {
        var caller = CallerOf(context);
        Require.That(request.Submission is not null, "submission", "is required");
        Require.Text(request.RequestId, "request_id");

        var cancel = context.CancellationToken;
        var sale = await ledger.SaleAsync(caller.AuctionId, cancel);
        return new() { Check = await checks.CheckAsync(caller.AuctionId, sale, caller.Bidder, request, cancel) };
    }

    public override async Task<V1.GetRoundResponse> GetRound(V1.GetRoundRequest request, ServerCallContext context)
    {
        Require.That(request.Round > 0, "round", "must be at least 1");

        var caller = CallerOf(context);
        var history = await ledger.GetAsync(caller.AuctionId, context.CancellationToken);
        if (request.Round > history.RoundsOpened)
            throw Errors.Of(StatusCode.NotFound, $"round {request.Round} has not opened");

        return BidderViews.RecordOf(history.RoundNumbered(request.Round), caller.Bidder, history.Sale);
    }

    public override async Task<V1.ListSubmissionsResponse> ListSubmissions(
        V1.ListSubmissionsRequest request,
        ServerCallContext context
    )
    {
        var caller = CallerOf(context);
        var history = await ledger.GetAsync(caller.AuctionId, context.CancellationToken);
        return await submissions.PageAsync(history, caller.Bidder, request, context.CancellationToken);
    }

    private static BidderCaller CallerOf(ServerCallContext context) =>
        (BidderCaller)context.GetHttpContext().Features.Get<Caller>()!;

    /// <summary>A rival's submission does not end the wait, so not even its timing shows.</summary>
    private async Task<History> WaitForNewViewAsync(History shown, int bidder, CancellationToken cancel)
    {
        var shownVersion = BidderViews.VersionOf(shown, bidder);
        var history = shown;
        while (BidderViews.VersionOf(history, bidder) == shownVersion)
            history = await ledger.WaitAsync(history.Id, history.LastEvent, cancel);
        return history;
    }
}
