using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Messages;
using Ica.Orchestrator.Rules.Access;
using Ica.Orchestrator.Rules.Deletion;
using Ica.Orchestrator.Rules.Signing;
using Ica.Orchestrator.Specs;
using Ica.Orchestrator.Storage;
using Microsoft.Extensions.Hosting;

namespace Ica.Orchestrator.Api;

internal sealed partial class AuctionEndpoint(
    CurrentCaller caller,
    AuctionCreation creation,
    Auctioneer auctioneer,
    AuctionDeletion deletion,
    BidderDesk desk,
    Ledger ledger,
    Signer signer,
    IAuctionStore store,
    IHostApplicationLifetime lifetime
) : V1.AuctionService.AuctionServiceBase
{
    private const int DefaultPageSize = 50;
    private const int LargestPageSize = 500;
    private const int DefaultSearchSeconds = 10;

    public override Task<V1.CreateAuctionResponse> CreateAuction(
        V1.CreateAuctionRequest request,
        ServerCallContext context
    ) => creation.CreateAsync(request, context.CancellationToken);

    public override async Task<V1.GetAuctionResponse> GetAuction(
        V1.GetAuctionRequest request,
        ServerCallContext context
    )
    {
        var history = await ledger.GetAsync(request.AuctionId, context.CancellationToken);
        var auction = AuctioneerViews.Of(history);
        auction.Reason = await store.ReasonAsync(auction.Id, context.CancellationToken);
        auction.Settlement = await store.ProgressAsync(history.Id, history.LastClosing, context.CancellationToken);
        auction.Warnings.Add(await store.WarningsAsync(auction.Id, context.CancellationToken));
        auction.Warnings.Add(signer.WarningsOf(history));
        auction.Signing = signer.SigningOf(history);
        return new() { Auction = auction };
    }

    public override async Task<V1.ListAuctionsResponse> ListAuctions(
        V1.ListAuctionsRequest request,
        ServerCallContext context
    )
    {
        Require.InRange(request.PageSize, 0, LargestPageSize, "page_size");
        var pageSize = request.PageSize == 0 ? DefaultPageSize : request.PageSize;

        var before = PositionOf(request.PageToken);

        // One row more than the page shows whether another page follows.
        var rows = await store.ListAsync(caller.Get().Organisation, before, pageSize + 1, context.CancellationToken);
        return new()
        {
            Auctions = { rows.Take(pageSize).Select(row => row.Auction) },
            NextPageToken = rows.Count > pageSize ? rows[pageSize - 1].Position.ToString() : "",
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
        var history = await ledger.GetAsync(request.AuctionId, stop.Token);
        var feed = await EventFeed.StartAsync(store, history, request.AfterEvent, stop.Token);
        using var heartbeat = new Heartbeat(request.HeartbeatSeconds);
        while (true)
        {
            if (await feed.NextAsync(history, stop.Token) is { } news)
                await responseStream.WriteAsync(news, context.CancellationToken);
            if (history.Ending is not null && feed.HasTold(history))
                return;

            var change = ledger.WaitAsync(history.Id, feed.LastSent.Number, stop.Token);
            history = await heartbeat.DuringAsync(change, BeatAsync);
        }

        Task BeatAsync() => responseStream.WriteAsync(feed.NoNews(), context.CancellationToken);
    }

    public override async Task<V1.ListEventsResponse> ListEvents(
        V1.ListEventsRequest request,
        ServerCallContext context
    )
    {
        var history = await ledger.GetAsync(request.AuctionId, context.CancellationToken);
        var links = await store.ReadAsync(history.Id, request.AfterEvent, context.CancellationToken);
        return new() { Events = { links } };
    }

    public override async Task<V1.PauseAuctionResponse> PauseAuction(
        V1.PauseAuctionRequest request,
        ServerCallContext context
    )
    {
        Require.Text(request.Reason, "reason");
        var history = await auctioneer.PauseAsync(request.AuctionId, request.Reason, context.CancellationToken);
        return new() { Auction = AuctioneerViews.Of(history) };
    }

    public override async Task<V1.ResumeAuctionResponse> ResumeAuction(
        V1.ResumeAuctionRequest request,
        ServerCallContext context
    )
    {
        Require.Text(request.Reason, "reason");
        var history = await auctioneer.ResumeAsync(request.AuctionId, request.Reason, context.CancellationToken);
        return new() { Auction = AuctioneerViews.Of(history) };
    }

    public override async Task<V1.ExtendRoundResponse> ExtendRound(
        V1.ExtendRoundRequest request,
        ServerCallContext context
    )
    {
        Require.Text(request.RequestId, "request_id");
        Require.Text(request.Reason, "reason");
        var extension = (request.Extension ?? new Duration()).Checked(1, SpecResolver.LongestRoundSeconds, "extension");
        var history = await auctioneer.ExtendAsync(
            request.AuctionId,
            extension,
            request.RequestId,
            request.Reason,
            context.CancellationToken
        );
        return new() { Auction = AuctioneerViews.Of(history) };
    }

    public override async Task<V1.AcceptAllocationResponse> AcceptAllocation(
        V1.AcceptAllocationRequest request,
        ServerCallContext context
    )
    {
        Require.Text(request.Reason, "reason");
        var askedTime = request.SearchTime ?? new Duration { Seconds = DefaultSearchSeconds };
        var searchTime = askedTime.Checked(1, TimeSpan.SecondsPerHour, "search_time");

        var cancel = context.CancellationToken;
        var history = await auctioneer.AcceptAsync(request.AuctionId, request.Reason, searchTime, cancel);
        var auction = AuctioneerViews.Of(history);
        auction.Settlement = await store.ProgressAsync(history.Id, history.LastClosing, cancel);
        if (auction.Settlement is { } progress)
            progress.Step = V1.SettlementStep.Accepting;
        return new() { Auction = auction };
    }

    public override async Task<V1.CancelAuctionResponse> CancelAuction(
        V1.CancelAuctionRequest request,
        ServerCallContext context
    )
    {
        Require.Text(request.Reason, "reason");
        var history = await auctioneer.CancelAsync(request.AuctionId, request.Reason, context.CancellationToken);
        return new() { Auction = AuctioneerViews.Of(history) };
    }

    public override async Task<V1.ReissueTokenResponse> ReissueToken(
        V1.ReissueTokenRequest request,
        ServerCallContext context
    )
    {
        var history = await ledger.GetAsync(request.AuctionId, context.CancellationToken);
        Require.Text(request.Reason, "reason");
        var bidder = RemoteBidderNamed(request.Bidder, history.Sale);
        var token = await auctioneer.ReissueTokenAsync(history.Id, bidder, request.Reason, context.CancellationToken);
        return new()
        {
            Token = new V1.BidderToken { Bidder = history.Sale.BidderNames[bidder], Token = token },
        };
    }

    private static long PositionOf(string pageToken)
    {
        if (pageToken is "")
            return long.MaxValue;

        var isNumber = long.TryParse(pageToken, out var position);
        Require.That(isNumber, "page_token", "is not one that a list gave");
        return position;
    }

    private static int RemoteBidderNamed(string name, Sale sale)
    {
        var bidder = Array.FindIndex(sale.Bidders, candidate => sale.HasName(candidate, name));
        var isRemote = bidder >= 0 && sale.Spec.Bidders[bidder].IsRemote();
        Require.That(isRemote, "bidder", $"there is no remote bidder named {Require.Quote(name)}");
        return bidder;
    }
}
