using System.Security.Cryptography;
using Ica.Cli;

namespace Ica.Tests.Support;

/// <summary>Carries sales through faults, and holds each against an undisturbed run.</summary>
internal static class Faults
{
    /// <summary>ICA_FAULTS=full makes the long runs; CI makes the short ones.</summary>
    public static bool Full => Environment.GetEnvironmentVariable("ICA_FAULTS") == "full";

    /// <summary>Runs sales side by side until the faults have ended and enough sales are done. Gives the sales and acknowledgements that were checked.</summary>
    public static async Task<(int Sales, int Receipts)> CarryAsync(
        string address,
        int lanes,
        int leastSales,
        Task faults
    )
    {
        await using var calm = await TestServer.StartAsync();
        await using var auctioneer = Connection.To(address, null, patienceSeconds: 120);
        var (started, receipts) = (0, 0);
        await Task.WhenAll(
            Enumerable
                .Range(0, lanes)
                .Select(async _ =>
                {
                    while (!faults.IsCompleted || started < leastSales)
                    {
                        var spec = new V1.AuctionSpec(Sale.Spec())
                        {
                            Seed = Interlocked.Increment(ref started),
                            Learner = V1.Learner.Dnn,
                            LearnerSettings = new() { Epochs = 200 },
                        };
                        spec.Bidders.Add(new V1.Bidder { Name = "simulated", Simulated = new() });
                        await using Sale sale = await Sale.CreateAsync(auctioneer, address, spec),
                            twin = await Sale.CreateAsync(calm.Client, calm.Address, spec);
                        var watched = auctioneer.WatchAsync(sale.Id, 0, _ => { }, default).ToArrayAsync().AsTask();
                        Assert.Equal(await twin.BidAllAsync(), await sale.BidAllAsync());

                        var (events, expected) = (await watched, await calm.EventsAsync(twin.Id));
                        Assert.Equal(Enumerable.Range(1, events.Length), events.Select(e => (int)e.Number));
                        Assert.Equal(expected[^1].Finished.Outcome, events[^1].Finished.Outcome);
                        Assert.Equal(
                            new Transcript(expected).Rounds.SelectMany(round => round.Queries),
                            new Transcript(events).Rounds.SelectMany(round => round.Queries)
                        );
                        Assert.All(Enumerable.Range(0, 4), i =>
                            Assert.Equal(new Transcript(expected).Submissions(i), new Transcript(events).Submissions(i))
                        );
                        Assert.Subset(
                            Hashes(events).ToHashSet(),
                            sale.Receipts.Select(receipt => receipt.Receipt).ToHashSet()
                        );
                        Interlocked.Add(ref receipts, sale.Receipts.Count);
                    }
                })
        );
        await faults;
        return (started, receipts);
    }

    private static IEnumerable<string> Hashes(V1.Event[] events)
    {
        byte[] hash = [];
        foreach (var e in events)
            yield return Convert.ToHexStringLower(
                hash = SHA256.HashData([.. hash, .. Google.Protobuf.MessageExtensions.ToByteArray(e)])
            );
    }
}
