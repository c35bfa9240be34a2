using Grpc.Core;
using Ica.Cli;

namespace Ica.Tests.Orchestrator;

public sealed class HeartbeatTests : IDisposable
{
    private readonly CancellationTokenSource limit = new(TimeSpan.FromMinutes(1));

    [Fact]
    public async Task Heartbeats_go_only_to_those_who_ask_over_grpc_and_json()
    {
        var httpPort = Child.FreePort();
        await using var server = await TestServer.StartAsync(settings => settings with { HttpPort = httpPort });
        await using var sale = await LiveSale.CreateAsync(server.Client, server.Address, LiveSale.Spec());
        await sale.RoundAsync(0);
        var bidder = sale.Bidders[0].Bidder;
        using var plain = bidder.WatchView(new());
        using var beating = bidder.WatchView(new() { HeartbeatSeconds = 1 });
        using var events = server.Client.Auctions.WatchAuction(new() { AuctionId = sale.Id, HeartbeatSeconds = 1 });
        var url = $"http://127.0.0.1:{httpPort}/v1/bidder/watch?heartbeat_seconds=1";

        var json = await FirstTwoLinesAsync(url, sale.Tokens[0]);
        var eventNews = await FirstTwoAsync(events);
        await sale.SubmitAsync(1, LiveSale.FirstRoundAnswer(queryId: 1, value: 5));
        var beatingNews = await FirstTwoAsync(beating);
        await sale.ConfirmAsync(0, round: 1);
        var plainNews = await FirstTwoAsync(plain);

        Assert.NotNull(V1.WatchViewResponse.Parser.ParseJson(json[0]).View);
        Assert.Null(V1.WatchViewResponse.Parser.ParseJson(json[1]).View);
        Assert.Equal([2, 0], eventNews.Select(news => news.Events.Count));
        Assert.Equal([true, false], beatingNews.Select(news => news.View is not null));
        Assert.Equal([false, true], plainNews.Select(news => news.View.OpenRound.Confirmed));
    }

    [Theory]
    [InlineData(-1)]
    [InlineData(3601)]
    public async Task A_heartbeat_out_of_range_is_refused(int seconds)
    {
        await using var server = await TestServer.StartAsync();
        await using var sale = await LiveSale.CreateAsync(server.Client, server.Address, LiveSale.Spec());
        using var call = sale.Bidders[0].Bidder.WatchView(new() { HeartbeatSeconds = seconds });

        var refusal = await Verify.FailsAsync(StatusCode.InvalidArgument, () => FirstTwoAsync(call));

        Assert.Contains("heartbeat_seconds: must be from 0 to 3600", refusal.Status.Detail);
    }

    [Fact]
    public async Task A_stream_that_falls_silent_behind_a_live_proxy_is_opened_again()
    {
        await using var server = await TestServer.StartAsync();
        await using var sale = await LiveSale.CreateAsync(server.Client, server.Address, LiveSale.Spec());
        await using var proxy = await BidderProxy.StartAsync(sale.Bidders[0]);
        await using var connection = Connection.To(proxy.Urls.Single(), sale.Tokens[0]);
        connection.HeartbeatSeconds = 1;

        var view = await connection.WatchViewAsync(limit.Token).FirstAsync();

        Assert.Equal(sale.Id, view.AuctionId);
    }

    public void Dispose() => limit.Dispose();

    private async Task<T[]> FirstTwoAsync<T>(AsyncServerStreamingCall<T> call) =>
        await call.ResponseStream.ReadAllAsync(limit.Token).Take(2).ToArrayAsync();

    private async Task<string[]> FirstTwoLinesAsync(string url, string token)
    {
        using var http = new HttpClient();
        http.DefaultRequestHeaders.Authorization = new("Bearer", token);
        using var lines = new StreamReader(await http.GetStreamAsync(url, limit.Token));
        return [await lines.ReadLineAsync(limit.Token), await lines.ReadLineAsync(limit.Token)];
    }
}
