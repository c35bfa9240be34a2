using Grpc.Core;
using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Storage;
using Microsoft.Extensions.Hosting;

namespace Ica.Orchestrator.Api;

internal sealed class AuctionEndpoint(
    Auctioneer auctioneer,
    Ledger ledger,
    IAuctionStore store,
    IHostApplicationLifetime lifetime
) : V1.AuctionService.AuctionServiceBase
{
    public override Task<V1.CreateAuctionResponse> CreateAuction(
        V1.CreateAuctionRequest request,
        ServerCallContext context
    ) => auctioneer.CreateAsync(request, context.CancellationToken);

    public override async Task<V1.GetAuctionResponse> GetAuction(
        V1.GetAuctionRequest request,
        ServerCallContext context
    )
    {
        var auction = Auctioneer.Describe(await ledger.GetAsync(request.AuctionId, context.CancellationToken));
        auction.Reason = await store.ReasonAsync(auction.Id, context.CancellationToken);
        return new() { Auction = auction };
    }

    public override async Task<V1.ListAuctionsResponse> ListAuctions(
        V1.ListAuctionsRequest request,
        ServerCallContext context
    )
    {
        var (size, before) = (
            Require.InRange(request.PageSize, 0, 500, "page_size") is > 0 and var asked ? asked : 50,
            long.MaxValue
        );
        Require.That(
            request.PageToken is "" || long.TryParse(request.PageToken, out before),
            "page_token",
            "is not one that a list gave"
        );
        var rows = await store.ListAsync(before, size + 1, context.CancellationToken);
        return new()
        {
            Auctions = { rows.Take(size).Select(row => row.Auction) },
            NextPageToken = rows.Count > size ? rows[size - 1].Position.ToString() : "",
        };
    }

    public override async Task WatchAuction(
        V1.WatchAuctionRequest request,
        IServerStreamWriter<V1.WatchAuctionResponse> responseStream,
        ServerCallContext context
    )
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(
            context.CancellationToken,
            lifetime.ApplicationStopping
        );
        var (history, seen, told) = (await ledger.GetAsync(request.AuctionId, stop.Token), request.AfterEvent, "");
        Require.That(seen >= 0 && seen <= history.LastEvent, "after_event", $"must be from 0 to {history.LastEvent}");
        while (history.Ending is null || seen < history.LastEvent)
        {
            var news = new V1.WatchAuctionResponse();
            if (seen < history.LastEvent)
                news.Events.AddRange(
                    (await store.ReadAsync(history.Id, seen, stop.Token)).Select(link =>
                        V1.Event.Parser.ParseFrom(link.Payload)
                    )
                );
            else if (history.State == V1.AuctionState.Computing)
                news.WaitingReason = await store.ReasonAsync(history.Id, stop.Token);
            if (news.Events.Count > 0 || news.WaitingReason != told)
                await responseStream.WriteAsync(news, context.CancellationToken);
            (seen, told) = (seen + news.Events.Count, news.WaitingReason);
            if (history.Ending is null)
                history = await ledger.WaitAsync(history.Id, seen, stop.Token);
        }
    }

    public override async Task<V1.ListEventsResponse> ListEvents(
        V1.ListEventsRequest request,
        ServerCallContext context
    )
    {
        var history = await ledger.GetAsync(request.AuctionId, context.CancellationToken);
        return new() { Events = { await store.ReadAsync(history.Id, request.AfterEvent, context.CancellationToken) } };
    }

    public override async Task<V1.PauseAuctionResponse> PauseAuction(
        V1.PauseAuctionRequest request,
        ServerCallContext context
    ) =>
        new()
        {
            Auction = Auctioneer.Describe(await auctioneer.PauseAsync(request.AuctionId, context.CancellationToken)),
        };

    public override async Task<V1.ResumeAuctionResponse> ResumeAuction(
        V1.ResumeAuctionRequest request,
        ServerCallContext context
    ) =>
        new()
        {
            Auction = Auctioneer.Describe(await auctioneer.ResumeAsync(request.AuctionId, context.CancellationToken)),
        };

    public override async Task<V1.ExtendRoundResponse> ExtendRound(
        V1.ExtendRoundRequest request,
        ServerCallContext context
    ) => new() { Auction = Auctioneer.Describe(await auctioneer.ExtendAsync(request, context.CancellationToken)) };

    public override async Task<V1.CancelAuctionResponse> CancelAuction(
        V1.CancelAuctionRequest request,
        ServerCallContext context
    ) =>
        new()
        {
            Auction = Auctioneer.Describe(
                await auctioneer.CancelAsync(request.AuctionId, request.Reason, context.CancellationToken)
            ),
        };

    public override async Task<V1.ReissueTokenResponse> ReissueToken(
        V1.ReissueTokenRequest request,
        ServerCallContext context
    ) => new() { Token = await auctioneer.ReissueAsync(request.AuctionId, request.Bidder, context.CancellationToken) };
}
