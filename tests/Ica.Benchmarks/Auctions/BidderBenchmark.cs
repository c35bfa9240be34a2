using System.Diagnostics;
using Ica.Cli;
using MathNet.Numerics.Statistics;

namespace Ica.Benchmarks;

/// <summary>
/// Many bidders, each on a connection of its own, submit at the same moment: on an idle server, and while the server
/// computes another auction.
/// </summary>
internal static class BidderBenchmark
{
    private const int Bidders = 200;
    private const int Goods = 40;
    private const int UnitsPerGood = 2;
    private const int AnswersPerSubmission = 20;
    private const int ValueLimit = 1000;
    private const int Bursts = 5;
    private const int TailPercentile = 99;
    private static readonly TimeSpan TimeToGetBusy = TimeSpan.FromSeconds(2);

    public static async Task RunAsync()
    {
        using var server = await Server.StartAsync(Cores.Both);
        await using var auctioneer = server.Connect();
        var sale = await auctioneer.Auctions.CreateAuctionAsync(new() { Spec = LiveSale(Bidders) });
        var bidders = await Task.WhenAll(sale.Tokens.Select(token => JoinAsync(server, token.Token)));

        // The first bursts only warm up.
        await SubmitInBurstsAsync(bidders);
        var idle = await SubmitInBurstsAsync(bidders);
        var busy = await SubmitBesideAnotherAuctionAsync(auctioneer, bidders);

        Measure.Row("Server", "p50", "p99", "p99 against idle");
        Row("idle", idle, idle);
        Row("computing an MRVM auction", busy, idle);
    }

    public static V1.AuctionSpec LiveSale(int bidderCount)
    {
        var catalogue = Catalogue.Of(Enumerable.Repeat(UnitsPerGood, Goods));
        var bidders = Enumerable.Range(0, bidderCount).Select(position => new V1.Bidder { Name = $"b{position}" });
        return new()
        {
            Catalogue = catalogue.ToMessage(),
            Bidders = { bidders },
            Mechanism = V1.Mechanism.Joint,
            Queries = AnswersPerSubmission + 1,
            InitialQueries = AnswersPerSubmission,
        };
    }

    private static async Task<RemoteBidder> JoinAsync(Server server, string token)
    {
        var connection = Connection.To(server.Address, token);
        var views = connection.StreamAsync(options => connection.Bidder.WatchView(new(), options), default);
        var opening = await views.FirstAsync(news => news.View.OpenRound is not null);
        return new(connection, opening.View.OpenRound);
    }

    private static async Task<List<double>> SubmitBesideAnotherAuctionAsync(
        Connection auctioneer,
        RemoteBidder[] bidders
    )
    {
        var spec = Measure.Paper(V1.Domain.Mrvm, seed: 1);
        var other = await auctioneer.Auctions.CreateAuctionAsync(new() { Spec = spec });
        await Task.Delay(TimeToGetBusy);

        var latencies = await SubmitInBurstsAsync(bidders);

        var afterwards = await auctioneer.Auctions.GetAuctionAsync(new() { AuctionId = other.Auction.Id });
        if (afterwards.Auction.State != V1.AuctionState.Computing)
            throw new InvalidOperationException("The other auction ended too soon.");
        return latencies;
    }

    /// <summary>Gives the milliseconds from the start of its burst to each submission's receipt.</summary>
    private static async Task<List<double>> SubmitInBurstsAsync(RemoteBidder[] bidders)
    {
        var latencies = new List<double>();
        for (var burst = 0; burst < Bursts; burst++)
        {
            var clock = Stopwatch.StartNew();
            var submissions = bidders.Select(bidder => SubmitAsync(bidder, clock));
            latencies.AddRange(await Task.WhenAll(submissions));
        }

        return latencies;
    }

    private static async Task<double> SubmitAsync(RemoteBidder bidder, Stopwatch clock)
    {
        var answers = bidder.OpenRound.Queries.Select(RandomAnswer);
        var submission = new V1.Submission { Round = bidder.OpenRound.Round, Answers = { answers } };

        await bidder.Connection.Bidder.SubmitAsync(new() { Submission = submission });
        return clock.Elapsed.TotalMilliseconds;
    }

    private static V1.Answer RandomAnswer(V1.Query query) =>
        new() { QueryId = query.Id, Value = Random.Shared.Next(ValueLimit) };

    private static void Row(string server, List<double> latencies, List<double> idleLatencies)
    {
        var tail = latencies.Percentile(TailPercentile);
        var idleTail = idleLatencies.Percentile(TailPercentile);
        Measure.Row(server, $"{latencies.Median():F0} ms", $"{tail:F0} ms", $"{tail / idleTail:F1}");
    }

    private sealed record RemoteBidder(Connection Connection, V1.OpenRound OpenRound);
}
