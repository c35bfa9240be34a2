using Grpc.Core;
using Ica.Cli;

namespace Ica.Tests.Orchestrator;

/// <summary>A real primary and standby. In a fail-over the standby takes over the primary's address.</summary>
public sealed class FailOverTests : IAsyncLifetime
{
    private const string WentBack = "the database went back";

    private readonly Stack<IAsyncDisposable> started = [];
    private Postgres primary;
    private Postgres standby;

    [SkippableFact]
    public async Task Nothing_is_acknowledged_until_the_synchronous_standby_has_it()
    {
        await StartDatabasesAsync();
        var server = await StartServerAsync($"{primary.ConnectionString};Command Timeout=2");
        var sale = await OpenSaleAsync(server.Address);
        var bid = new V1.SubmitRequest { Submission = Answer(7), RequestId = "bid" };
        var creation = new V1.CreateAuctionRequest { Spec = LiveSale.Spec(), RequestId = "sale" };
        await primary.RequireStandbyAsync();

        await standby.StopAsync();
        await Task.WhenAll(AssertUnconfirmedAsync(), AssertNotCreatedAsync());
        await Task.WhenAll(AssertUnconfirmedAsync(), AssertNotCreatedAsync());
        var viewOnPrimary = await sale.RoundAsync(0);
        standby.Start();
        var receipt = await sale.SubmitAsync(0, bid.Submission, bid.RequestId);
        await FailOverAsync();

        Assert.Equal(7, Assert.Single(viewOnPrimary.Answers).Value);
        Assert.Contains(receipt.Receipt, await HashesAsync(server.Client, sale.Id));

        Task AssertUnconfirmedAsync() =>
            Verify.FailsAsync(StatusCode.Unavailable, async () => await sale.Bidders[0].Bidder.SubmitAsync(bid));

        Task AssertNotCreatedAsync() =>
            Verify.FailsAsync(StatusCode.Unavailable, async () =>
                await server.Client.Auctions.CreateAuctionAsync(creation)
            );
    }

    [SkippableFact]
    public async Task A_lost_bid_is_reported_unasked_and_the_sale_goes_on()
    {
        await StartDatabasesAsync();
        using var server = Child.Service("ica", $"Database={primary.ConnectionString}");
        await server.ReadyAsync();
        var sale = await OpenSaleAsync(server.Address);
        await CutOffStandbyAsync();
        var lost = await sale.SubmitAsync(0, Answer(7), "bid");

        await FailOverAsync();
        await Verify.EventuallyAsync(() => Task.FromResult(server.Log.Contains($"{sale.Id}: {WentBack}")));
        var again = await sale.SubmitAsync(0, Answer(7), "bid");
        var shown = await Command.RunAsync("auction show", sale.Id, "--server", server.Address);

        await using var auctioneer = Connection.To(server.Address, null);
        var hashes = await HashesAsync(auctioneer, sale.Id);
        Assert.DoesNotContain(lost.Receipt, hashes);
        Assert.Equal(again.Receipt, hashes[^1]);
        Assert.Contains($"warning: {WentBack}", shown.Succeeded().Error);
    }

    [SkippableFact]
    public async Task Replicas_and_watchers_notice_another_event_with_the_same_number()
    {
        await StartDatabasesAsync();
        var server = await StartServerAsync(primary.ConnectionString);
        var sale = await OpenSaleAsync(server.Address);
        await CutOffStandbyAsync();
        await sale.SubmitAsync(0, Answer(7));

        using var limit = new CancellationTokenSource(TimeSpan.FromMinutes(1));
        using var events = server.Client.Auctions.WatchAuction(new() { AuctionId = sale.Id });
        using var views = sale.Bidders[0].Bidder.WatchView(new());
        await events.ResponseStream.MoveNext(limit.Token);
        await views.ResponseStream.MoveNext(limit.Token);

        await standby.PromoteAsync();
        var replica = await StartServerAsync(standby.ConnectionString);
        await using var bidderOnReplica = Connection.To(replica.Address, sale.Tokens[0]);
        var replacement = await bidderOnReplica.Bidder.SubmitAsync(new() { Submission = Answer(8) });

        // The server never sees its database fail, so its streams stay open.
        await primary.ReplaceEventsAsync(standby);
        await views.ResponseStream.ReadAllAsync(limit.Token).FirstAsync(update => HasAnswer(update.View, 8));
        var end = await Verify.FailsAsync(StatusCode.DataLoss, async () =>
            await events.ResponseStream.ReadAllAsync(limit.Token).ToArrayAsync()
        );
        await sale.BidAllAsync();

        Assert.Contains(WentBack, end.Status.Detail);
        Assert.Contains(replacement.Receipt, await HashesAsync(server.Client, sale.Id));
        await AssertAuditsAsync(server, sale.Id);
    }

    [SkippableFact]
    public async Task A_finished_sale_opens_again_and_a_sale_that_was_lost_whole_says_so()
    {
        await StartDatabasesAsync();
        var server = await StartServerAsync(primary.ConnectionString);
        var finished = await OpenSaleAsync(server.Address);
        await CutOffStandbyAsync();
        await finished.BidAllAsync();
        var vanished = await OpenSaleAsync(server.Address);

        await FailOverAsync();
        var auction = await server.Client.GetAuctionAsync(finished.Id, default);
        var refusal = await Verify.FailsAsync(StatusCode.NotFound, () =>
            server.Client.GetAuctionAsync(vanished.Id, default)
        );
        var replica = await StartServerAsync(primary.ConnectionString);
        using var events = replica.Client.Auctions.WatchAuction(new() { AuctionId = finished.Id });
        await events.ResponseStream.MoveNext();

        Assert.Equal(V1.AuctionState.Open, auction.State);
        Assert.Contains(WentBack, Assert.Single(auction.Warnings));
        Assert.Equal(auction.Warnings, events.ResponseStream.Current.Warnings);
        Assert.Contains(WentBack, refusal.Status.Detail);
    }

    public Task InitializeAsync() => Task.CompletedTask;

    public async Task DisposeAsync()
    {
        foreach (var resource in started)
            await resource.DisposeAsync();
    }

    private static V1.Submission Answer(double value) => LiveSale.FirstRoundAnswer(queryId: 1, value);

    private static bool HasAnswer(V1.BidderView view, double value) =>
        view?.OpenRound.Answers.Any(answer => answer.Value == value) is true;

    private static async Task<string[]> HashesAsync(Connection auctioneer, string id)
    {
        var request = new V1.ListEventsRequest { AuctionId = id };
        var page = await auctioneer.CallAsync(
            options => auctioneer.Auctions.ListEventsAsync(request, options),
            default
        );
        return [.. page.Events.Select(link => Convert.ToHexStringLower(link.Hash.Span))];
    }

    private static async Task AssertAuditsAsync(TestServer server, string id)
    {
        var page = await server.Client.Auctions.ListEventsAsync(new() { AuctionId = id });
        var events = page.Events.Select(link => V1.Event.Parser.ParseFrom(link.Payload));
        var export = new V1.AuctionExport { Chain = { page.Events }, Events = { events } };
        var verdict = await Ica.Orchestrator.Audit.CheckAsync(export, server.Client.Channel, TimeSpan.Zero, default);
        Assert.Null(verdict.Fault);
    }

    private T Started<T>(T resource)
        where T : IAsyncDisposable
    {
        started.Push(resource);
        return resource;
    }

    private async Task StartDatabasesAsync()
    {
        primary = Started(await Postgres.StartAsync());
        standby = Started(await primary.StartStandbyAsync());
    }

    private async Task<TestServer> StartServerAsync(string database) =>
        Started(await TestServer.StartAsync(settings => settings with { Database = database }));

    private async Task<LiveSale> OpenSaleAsync(string address)
    {
        await using var auctioneer = Connection.To(address, null);
        var sale = Started(await LiveSale.CreateAsync(auctioneer, address, LiveSale.Spec()));
        await sale.RoundAsync(0);
        await Verify.EventuallyAsync(() => primary.HoldsAsync("bool_and(lease_owner IS NULL) FROM auctions"));
        return sale;
    }

    /// <summary>The standby gets all that has happened so far, and nothing more.</summary>
    private async Task CutOffStandbyAsync()
    {
        await primary.AwaitStandbyAsync();
        await standby.StopReplicatingAsync();
    }

    private async Task FailOverAsync()
    {
        await primary.StopAsync();
        await standby.PromoteAsync();
        await standby.TakeAddressOfAsync(primary);
    }
}
