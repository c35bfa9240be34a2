using Google.Rpc;
using Grpc.Core;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Options;

namespace Ica.Tests.Orchestrator;

public class LifeCycleTests
{
    [Fact]
    public async Task Creating_is_safe_to_repeat_and_lists_are_paged()
    {
        await using var server = await TestServer.StartAsync();
        var auctions = server.Client.Auctions;

        var first = await server.CreateAsync(TestServer.Quick(seed: 1), "request 1");
        var second = await server.CreateAsync(TestServer.Quick(seed: 2), "request 2");
        var third = await server.CreateAsync(TestServer.Quick(seed: 3), "request 3");
        var secondAgain = await server.CreateAsync(TestServer.Quick(seed: 2), "request 2");

        Assert.Equal(second, secondAgain);
        var anotherSpec = TestServer.Quick(seed: 9);
        await Verify.FailsAsync(StatusCode.AlreadyExists, () => server.CreateAsync(anotherSpec, "request 1"));

        var firstPage = await auctions.ListAuctionsAsync(new() { PageSize = 2 });
        var lastPage = await auctions.ListAuctionsAsync(new() { PageSize = 2, PageToken = firstPage.NextPageToken });

        var listed = firstPage.Auctions.Concat(lastPage.Auctions);
        Assert.Equal([third, second, first], listed.Select(auction => auction.Id));
        Assert.Equal("", lastPage.NextPageToken);
    }

    [Fact]
    public async Task An_unknown_auction_is_not_found()
    {
        await using var server = await TestServer.StartAsync();

        await Verify.FailsAsync(StatusCode.NotFound, () => GetAsync(server, "nothing"));
    }

    [Fact]
    public async Task A_repeat_may_send_its_maps_in_another_order()
    {
        await using var server = await TestServer.StartAsync();

        var id = await server.CreateAsync(SpecWithLabels("band", "region"), "once");
        var repeatedId = await server.CreateAsync(SpecWithLabels("region", "band"), "once");

        Assert.Equal(id, repeatedId);
    }

    [Fact]
    public async Task Calls_have_thirty_seconds_to_end_after_the_drain()
    {
        await using var server = await TestServer.StartAsync(settings => settings with { DrainSeconds = 1 });

        var options = server.Host.Services.GetRequiredService<IOptions<HostOptions>>().Value;

        Assert.Equal(TimeSpan.FromSeconds(31), options.ShutdownTimeout);
    }

    [Fact]
    public async Task A_watcher_resumes_from_an_event_number()
    {
        const int LastSeen = 20;
        await using var server = await TestServer.StartAsync();
        var id = await server.CreateAsync(TestServer.Quick());
        var events = await server.EventsAsync(id);

        var resumed = await server.Client.WatchAsync(id, LastSeen, _ => { }, default).ToArrayAsync();

        Assert.Equal(Enumerable.Range(1, events.Length), events.Select(e => (int)e.Number));
        Assert.Equal(events[LastSeen..], resumed);
    }

    [Fact]
    public async Task An_auction_waits_for_a_tier_that_is_down_and_says_why()
    {
        var solverPort = Child.FreePort();
        var solverAddress = $"http://127.0.0.1:{solverPort}";
        await using var server = await TestServer.StartAsync(settings =>
            settings with
            {
                SolverAddress = solverAddress,
            }
        );

        var id = await server.CreateAsync(TestServer.Quick());
        await Verify.EventuallyAsync(BlamesTheSolverAsync);
        await using var solver = await TestServer.StartAsync(settings => settings with { Port = solverPort });

        var undisturbed = new Transcript(await solver.RunAsync(TestServer.Quick()));
        var delayed = new Transcript(await server.EventsAsync(id));
        Assert.Equal(undisturbed.Awards, delayed.Awards);

        async Task<bool> BlamesTheSolverAsync()
        {
            var auction = await GetAsync(server, id);
            return auction.Reason == "the solver service is not reachable";
        }
    }

    [Fact]
    public async Task Cancelling_ends_an_auction_and_frees_its_cores()
    {
        await using var server = await TestServer.StartAsync(settings => settings with { Workers = 1 });
        var endless = new V1.AuctionSpec
        {
            Simulation = new() { Domain = V1.Domain.Lsvm, Seed = 1 },
            SolverSettings = new()
            {
                Method = V1.Method.Mip,
                TimeLimit = new() { Seconds = 3600 },
            },
        };
        var id = await server.CreateAsync(endless);
        var timeToGetBusy = TimeSpan.FromSeconds(1.5);
        await Task.Delay(timeToGetBusy);

        var request = new V1.CancelAuctionRequest { AuctionId = id, Reason = "enough" };
        var cancelled = await server.Client.Auctions.CancelAuctionAsync(request);
        var cancelledAgain = await server.Client.Auctions.CancelAuctionAsync(request);

        Assert.Equal(V1.AuctionState.Cancelled, cancelled.Auction.State);
        Assert.Equal(V1.AuctionState.Cancelled, cancelledAgain.Auction.State);
        Assert.NotEmpty(await server.RunAsync(TestServer.Quick()));
    }

    [Fact]
    public async Task An_error_names_its_field_in_the_status_details()
    {
        await using var server = await TestServer.StartAsync();
        var spec = new V1.AuctionSpec(TestServer.Quick()) { Queries = -3 };

        var error = await Verify.FailsAsync(StatusCode.InvalidArgument, () => server.CreateAsync(spec));

        var details = error.GetRpcStatus().GetDetail<BadRequest>();
        Assert.Equal("queries", details.FieldViolations[0].Field);
    }

    private static async Task<V1.Auction> GetAsync(TestServer server, string id)
    {
        var reply = await server.Client.Auctions.GetAuctionAsync(new() { AuctionId = id });
        return reply.Auction;
    }

    private static V1.AuctionSpec SpecWithLabels(params string[] labels)
    {
        var spec = LiveSale.Spec();
        foreach (var label in labels)
            spec.Catalogue.Goods[0].Labels[label] = "x";

        return spec;
    }
}
