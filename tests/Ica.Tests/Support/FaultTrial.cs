using System.Security.Cryptography;
using Google.Protobuf;
using Ica.Cli;

namespace Ica.Tests.Support;

/// <summary>Carries sales through faults, and holds each against its twin on an undisturbed server.</summary>
internal sealed class FaultTrial
{
    private readonly string address;
    private readonly string authority;
    private readonly Connection auctioneer;
    private readonly TestServer undisturbed;
    private int sales;
    private int receipts;

    private FaultTrial(string address, string authority, Connection auctioneer, TestServer undisturbed)
    {
        this.address = address;
        this.authority = authority;
        this.auctioneer = auctioneer;
        this.undisturbed = undisturbed;
    }

    /// <summary>ICA_FAULTS=full makes the long runs; CI makes the short ones.</summary>
    public static bool IsFullLength => Environment.GetEnvironmentVariable("ICA_FAULTS") == "full";

    /// <summary>Runs sales side by side until the faults have ended and enough sales are done.</summary>
    public static async Task<Tally> RunAsync(
        string address,
        int salesAtOnce,
        int leastSales,
        Task faults,
        string authority = null
    )
    {
        await using var undisturbed = await TestServer.StartAsync();
        await using var auctioneer = Connection.To(address, null, authority, LiveSale.PatienceSeconds);
        var trial = new FaultTrial(address, authority, auctioneer, undisturbed);

        var lanes = Enumerable.Range(0, salesAtOnce).Select(_ => trial.KeepSellingAsync(leastSales, faults));
        await Task.WhenAll(lanes);
        await faults;

        return new Tally(trial.sales, trial.receipts);
    }

    private async Task KeepSellingAsync(int leastSales, Task faults)
    {
        while (!faults.IsCompleted || sales < leastSales)
        {
            var seed = Interlocked.Increment(ref sales);
            await CheckSaleAsync(SpecWithASimulatedBidder(seed));
        }
    }

    private async Task CheckSaleAsync(V1.AuctionSpec spec)
    {
        await using var sale = await LiveSale.CreateAsync(auctioneer, address, spec, authority);
        await using var twin = await LiveSale.CreateAsync(undisturbed.Client, undisturbed.Address, spec);
        var watching = auctioneer.WatchAsync(sale.Id, 0, _ => { }, default).ToArrayAsync().AsTask();

        var expectedAwards = await twin.BidAllAsync();
        var awards = await sale.BidAllAsync();
        Assert.Equal(expectedAwards, awards);

        var events = await watching;
        var expectedEvents = await undisturbed.EventsAsync(twin.Id);
        Assert.Equal(Enumerable.Range(1, events.Length), events.Select(e => (int)e.Number));
        AssertSameCourse(new Transcript(expectedEvents), new Transcript(events));

        var acknowledged = sale.Receipts.Select(response => response.Receipt).ToHashSet();
        Assert.Subset(ChainHashes(events), acknowledged);
        Interlocked.Add(ref receipts, sale.Receipts.Count);
    }

    private static V1.AuctionSpec SpecWithASimulatedBidder(int seed)
    {
        var spec = LiveSale.Spec();
        spec.Seed = seed;
        spec.Learner = V1.Learner.Dnn;
        spec.LearnerSettings = new() { Epochs = 200 };
        spec.Bidders.Add(new V1.Bidder { Name = "simulated", Simulated = new() });
        return spec;
    }

    private static void AssertSameCourse(Transcript expected, Transcript actual)
    {
        Assert.Equal(expected.Outcome, actual.Outcome);
        Assert.Equal(expected.QueryLists, actual.QueryLists);
        Assert.All(expected.Bidders, bidder => Assert.Equal(expected.Submissions(bidder), actual.Submissions(bidder)));
    }

    /// <summary>Each event's hash is SHA-256 of the hash before it, followed by the event.</summary>
    private static HashSet<string> ChainHashes(V1.Event[] events)
    {
        var hashes = new HashSet<string>();
        byte[] hash = [];
        foreach (var e in events)
        {
            hash = SHA256.HashData([.. hash, .. e.ToByteArray()]);
            hashes.Add(Convert.ToHexStringLower(hash));
        }

        return hashes;
    }

    /// <summary>How many sales and acknowledged submissions were checked.</summary>
    internal sealed record Tally(int Sales, int Receipts);
}
