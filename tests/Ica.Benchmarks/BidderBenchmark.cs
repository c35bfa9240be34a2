using System.Diagnostics;
using Ica.Cli;
using MathNet.Numerics.Statistics;

namespace Ica.Benchmarks;

/// <summary>200 bidders, each on a connection of its own, submit at the same moment: on an idle server, and while it computes another auction.</summary>
internal static class BidderBenchmark
{
    private const int Bidders = 200;

    public static async Task RunAsync()
    {
        using var server = await Server.StartAsync("0,1", []);
        await using var auctioneer = Connection.To(server.Address, null);
        var created = await auctioneer.Auctions.CreateAuctionAsync(
            new()
            {
                Spec = new()
                {
                    Catalogue = Catalogue.Of(Enumerable.Repeat(2, 40)).ToMessage(),
                    Bidders = { Enumerable.Range(0, Bidders).Select(i => new V1.Bidder { Name = $"b{i}" }) },
                    Mechanism = V1.Mechanism.Joint,
                    Queries = 21,
                    InitialQueries = 20,
                },
            }
        );
        Connection[] bidders = [.. created.Tokens.Select(token => Connection.To(server.Address, token.Token))];
        var rounds = await Task.WhenAll(
            bidders.Select(async bidder =>
                (
                    await bidder
                        .StreamAsync(options => bidder.Bidder.WatchView(new(), options), default)
                        .FirstAsync(news => news.View.OpenRound is not null)
                )
                    .View
                    .OpenRound
            )
        );

        await BurstsAsync();
        var idle = await BurstsAsync();
        var other = (await auctioneer.Auctions.CreateAuctionAsync(new() { Spec = Measure.Paper(V1.Domain.Mrvm, 1) }))
            .Auction
            .Id;
        await Task.Delay(2000);
        var busy = await BurstsAsync();
        if (
            (await auctioneer.Auctions.GetAuctionAsync(new() { AuctionId = other })).Auction.State
            != V1.AuctionState.Computing
        )
            throw new InvalidOperationException("The other auction ended too soon.");

        Measure.Row("Server", "p50", "p99", "p99 against idle");
        foreach (var (name, times) in new[] { ("idle", idle), ("computing an MRVM auction", busy) })
            Measure.Row(
                name,
                $"{times.Median():F0} ms",
                $"{times.Percentile(99):F0} ms",
                $"{times.Percentile(99) / idle.Percentile(99):F1}"
            );

        async Task<List<double>> BurstsAsync()
        {
            var times = new List<double>();
            for (var burst = 0; burst < 5; burst++)
            {
                var clock = Stopwatch.StartNew();
                times.AddRange(await Task.WhenAll(bidders.Zip(rounds, async (bidder, round) =>
                        {
                            await bidder.Bidder.SubmitAsync(
                                new()
                                {
                                    Submission = new()
                                    {
                                        Round = round.Round,
                                        Answers =
                                        {
                                            round.Queries.Select(query => new V1.Answer
                                            {
                                                QueryId = query.Id,
                                                Value = Random.Shared.Next(1000),
                                            }),
                                        },
                                    },
                                }
                            );
                            return clock.Elapsed.TotalMilliseconds;
                        })));
            }

            return times;
        }
    }
}
