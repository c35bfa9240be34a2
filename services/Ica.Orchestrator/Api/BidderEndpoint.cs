using Grpc.Core;
using Ica.Hosting;
using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Bidding;
using Ica.Orchestrator.Storage;
using Microsoft.Extensions.Hosting;

namespace Ica.Orchestrator.Api;

/// <summary>The token alone says which auction and bidder a call is for, so no request can name another's data.</summary>
internal sealed class BidderEndpoint(
    Ledger ledger,
    Submissions submissions,
    IAuctionStore store,
    IHostApplicationLifetime lifetime
) : V1.BidderService.BidderServiceBase
{
    public override async Task<V1.GetViewResponse> GetView(V1.GetViewRequest request, ServerCallContext context)
    {
        var caller = CallerOf(context);
        return new()
        {
            View = BidderViews.Of(await ledger.GetAsync(caller.AuctionId, context.CancellationToken), caller.Bidder),
        };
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
        var (caller, sent) = (CallerOf(context), default(object));
        for (
            var history = await ledger.GetAsync(caller.AuctionId, stop.Token);
            ;
            history = await ledger.WaitAsync(history.Id, history.LastEvent, stop.Token)
        )
        {
            // A rival's submission sends nothing, so not even its timing shows.
            var version = BidderViews.Version(history, caller.Bidder);
            if (version.Equals(sent))
                continue;
            if (await store.FindTokenAsync(caller.TokenHash, stop.Token) is null)
                throw Errors.Of(StatusCode.Unauthenticated, "the token has been replaced");
            await responseStream.WriteAsync(
                new() { View = BidderViews.Of(history, caller.Bidder) },
                context.CancellationToken
            );
            if (history.Ending is not null)
                return;
            sent = version;
        }
    }

    public override Task<V1.SubmitResponse> Submit(V1.SubmitRequest request, ServerCallContext context)
    {
        var caller = CallerOf(context);
        return submissions.SubmitAsync(caller.AuctionId, caller.Bidder, request, context.CancellationToken);
    }

    private static BidderCaller CallerOf(ServerCallContext context) =>
        (BidderCaller)context.GetHttpContext().Features.Get<Caller>()!;
}
