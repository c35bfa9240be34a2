using Grpc.Core;
using Ica.Cli;

namespace Ica.Tests.Orchestrator;

/// <summary>A stream lasts only as long as the token that opened it.</summary>
public class StreamAccessTests
{
    private const string AuctioneerKey = "auctioneer-key-for-tests";

    private static readonly TimeSpan ClockSkew = TimeSpan.FromMinutes(1);

    /// <summary>Only keeps a broken test from hanging.</summary>
    private static readonly TimeSpan LongestStream = TimeSpan.FromSeconds(30);

    [Fact]
    public async Task An_auctioneers_streams_end_with_its_jwt_and_carry_no_later_bid()
    {
        await using var provider = await IdentityProvider.StartAsync();
        await using var server = await TestServer.StartAsync(settings =>
            provider.Configure(settings with { AuctioneerKey = AuctioneerKey })
        );
        await using var busySale = await LiveSale.CreateAsync(server.Client, server.Address, LiveSale.Spec());
        await using var quietSale = await LiveSale.CreateAsync(server.Client, server.Address, LiveSale.Spec());
        var round = await busySale.RoundAsync(bidder: 0);
        await using var lasting = Connection.To(server.Address, provider.Sign(new()));
        await lasting.Auctions.ListAuctionsAsync(new());

        var lapse = DateTimeOffset.UtcNow.AddSeconds(5);
        await using var brief = Connection.To(server.Address, provider.Sign(new() { Expires = lapse - ClockSkew }));
        using var busy = await OpenAsync(brief, busySale);
        using var quiet = await OpenAsync(brief, quietSale);
        using var unaffected = await OpenAsync(lasting, busySale);
        await Verify.EventuallyAsync(() => Task.FromResult(DateTimeOffset.UtcNow > lapse));
        await busySale.SubmitAsync(0, LiveSale.FirstRoundAnswer(round.Queries[0].Id, value: 50));

        var busyEnd = await Verify.FailsAsync(StatusCode.Unauthenticated, () => ReadUntilBidAsync(busy));
        await Verify.FailsAsync(StatusCode.Unauthenticated, () => ReadUntilBidAsync(quiet));
        await ReadUntilBidAsync(unaffected);
        Assert.Contains("expired", busyEnd.Status.Detail);
    }

    [Fact]
    public async Task A_reissue_ends_that_bidders_streams_in_a_quiet_round()
    {
        var httpPort = Child.FreePort();
        await using var server = await TestServer.StartAsync(settings => settings with { HttpPort = httpPort });
        await using var sale = await LiveSale.CreateAsync(server.Client, server.Address, LiveSale.Spec());
        await sale.RoundAsync(bidder: 0);
        using var limit = new CancellationTokenSource(LongestStream);
        using var grpc = sale.Bidders[0].Bidder.WatchView(new(), deadline: DateTime.UtcNow + LongestStream);
        await grpc.ResponseStream.MoveNext();
        using var http = new HttpClient();
        http.DefaultRequestHeaders.Authorization = new("Bearer", sale.Tokens[0]);
        using var json = new StreamReader(await http.GetStreamAsync($"http://127.0.0.1:{httpPort}/v1/bidder/watch"));

        await LiveSale.ReissueTokenAsync(server.Client, sale.Id, "rival-0");

        var end = await Verify.FailsAsync(StatusCode.Unauthenticated, async () =>
            await grpc.ResponseStream.ReadAllAsync().CountAsync()
        );
        Assert.Equal("the token has been replaced", end.Status.Detail);
        Assert.Contains("the token has been replaced", await json.ReadToEndAsync(limit.Token));
    }

    private static async Task<AsyncServerStreamingCall<V1.WatchAuctionResponse>> OpenAsync(
        Connection auctioneer,
        LiveSale sale
    )
    {
        var deadline = DateTime.UtcNow + LongestStream;
        var call = auctioneer.Auctions.WatchAuction(new() { AuctionId = sale.Id }, deadline: deadline);
        await call.ResponseStream.MoveNext();
        return call;
    }

    private static async Task ReadUntilBidAsync(AsyncServerStreamingCall<V1.WatchAuctionResponse> call)
    {
        var events = call.ResponseStream.ReadAllAsync().SelectMany(news => news.Events);
        await events.FirstAsync(next => next.ReportsReceived is not null);
    }
}
