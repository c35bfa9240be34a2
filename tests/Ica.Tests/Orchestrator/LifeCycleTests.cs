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
        var (auctions, ids) = (server.Client.Auctions, new List<string>());
        foreach (var k in new[] { 1, 2, 3, 2 })
            ids.Add(
                (
                    await auctions.CreateAuctionAsync(
                        new() { Spec = TestServer.Quick(seed: k), RequestId = $"request {k}" }
                    )
                )
                    .Auction
                    .Id
            );
        Assert.Equal(ids[1], ids[3]);
        await Verify.FailsAsync(StatusCode.AlreadyExists, async () =>
            await auctions.CreateAuctionAsync(new() { Spec = TestServer.Quick(seed: 9), RequestId = "request 1" })
        );

        var first = await auctions.ListAuctionsAsync(new() { PageSize = 2 });
        var second = await auctions.ListAuctionsAsync(new() { PageSize = 2, PageToken = first.NextPageToken });
        Assert.Equal([ids[2], ids[1], ids[0]], first.Auctions.Concat(second.Auctions).Select(auction => auction.Id));
        Assert.Equal("", second.NextPageToken);
        await Verify.FailsAsync(StatusCode.NotFound, async () =>
            await auctions.GetAuctionAsync(new() { AuctionId = "nothing" })
        );
    }

    [Fact]
    public async Task A_repeat_may_send_its_maps_in_another_order()
    {
        await using var server = await TestServer.StartAsync();
        async Task<string> CreateAsync(params string[] labels)
        {
            var spec = Sale.Spec();
            foreach (var label in labels)
                spec.Catalogue.Goods[0].Labels[label] = "x";
            return (await server.Client.Auctions.CreateAuctionAsync(new() { Spec = spec, RequestId = "once" }))
                .Auction
                .Id;
        }

        Assert.Equal(await CreateAsync("band", "region"), await CreateAsync("region", "band"));
    }

    [Fact]
    public async Task Calls_have_thirty_seconds_to_end_after_the_drain()
    {
        await using var server = await TestServer.StartAsync(settings => settings with { DrainSeconds = 1 });
        Assert.Equal(
            TimeSpan.FromSeconds(31),
            server.Host.Services.GetRequiredService<IOptions<HostOptions>>().Value.ShutdownTimeout
        );
    }

    [Fact]
    public async Task A_watcher_resumes_from_an_event_number()
    {
        await using var server = await TestServer.StartAsync();
        var events = await server.RunAsync(TestServer.Quick());
        Assert.Equal(Enumerable.Range(1, events.Length), events.Select(e => (int)e.Number));
        Assert.Equal(
            events[20..],
            await server.Client.WatchAsync(events[0].Created.AuctionId, 20, _ => { }, default).ToArrayAsync()
        );
    }

    [Fact]
    public async Task An_auction_waits_for_a_tier_that_is_down_and_says_why()
    {
        var port = Child.FreePort();
        await using var server = await TestServer.StartAsync(settings =>
            settings with
            {
                SolverAddress = $"http://127.0.0.1:{port}",
            }
        );
        var id = (await server.Client.Auctions.CreateAuctionAsync(new() { Spec = TestServer.Quick() })).Auction.Id;
        await Verify.EventuallyAsync(async () =>
            (await server.Client.Auctions.GetAuctionAsync(new() { AuctionId = id })).Auction.Reason
            == "the solver service is not reachable"
        );

        await using var solver = await TestServer.StartAsync(settings => settings with { Port = port });
        Assert.Equal(
            new Transcript(await solver.RunAsync(TestServer.Quick())).Awards,
            new Transcript(await server.EventsAsync(id)).Awards
        );
    }

    [Fact]
    public async Task Cancelling_ends_an_auction_and_frees_its_cores()
    {
        await using var server = await TestServer.StartAsync(settings => settings with { Workers = 1 });
        var spec = new V1.AuctionSpec
        {
            Simulation = new() { Domain = V1.Domain.Lsvm, Seed = 1 },
            SolverSettings = new()
            {
                Method = V1.Method.Mip,
                TimeLimit = new() { Seconds = 3600 },
            },
        };
        var id = (await server.Client.Auctions.CreateAuctionAsync(new() { Spec = spec })).Auction.Id;
        await Task.Delay(1500);
        foreach (var _ in new[] { 1, 2 })
            Assert.Equal(
                V1.AuctionState.Cancelled,
                (await server.Client.Auctions.CancelAuctionAsync(new() { AuctionId = id, Reason = "enough" }))
                    .Auction
                    .State
            );
        Assert.NotEmpty(await server.RunAsync(TestServer.Quick()));
    }

    [Fact]
    public async Task An_error_names_its_field_in_the_status_details()
    {
        await using var server = await TestServer.StartAsync();
        var error = await Verify.FailsAsync(StatusCode.InvalidArgument, async () =>
            await server.Client.Auctions.CreateAuctionAsync(new() { Spec = new(TestServer.Quick()) { Queries = -3 } })
        );
        Assert.Equal("queries", error.GetRpcStatus().GetDetail<BadRequest>().FieldViolations[0].Field);
    }
}
