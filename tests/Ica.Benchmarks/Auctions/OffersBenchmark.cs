namespace Ica.Benchmarks;

/// <summary>
/// Sales by offers as the goods and the bidders grow, each on a fresh server with two cores. The times are the
/// server's processor time, which other work on the machine hardly changes. A round includes the simulated bidders'
/// answers and their storage.
/// </summary>
internal static class OffersBenchmark
{
    private const int Goods = 100;
    private const int Bidders = 20;
    private const int Growth = 10;
    private const int WarmUpSeed = 100;
    private static readonly TimeSpan LongestSale = TimeSpan.FromSeconds(60);

    private static readonly Size Usual = new(Goods, Bidders);
    private static readonly Size[] Sizes = [Usual, new(Growth * Goods, Bidders), new(Goods, Growth * Bidders)];

    public static async Task RunAsync()
    {
        Measure.Row("Domain", "Goods", "Bidders", "Rounds", "Mean round", "Slowest", "Settlement", "Peak resident");
        foreach (var size in Sizes)
        {
            await MeasureAsync(V1.Domain.Additive, size);
            await MeasureAsync(V1.Domain.Regions, size);
        }
    }

    private static async Task MeasureAsync(V1.Domain domain, Size size)
    {
        using var server = await Server.StartAsync(Cores.Both);
        await RunSaleAsync(server, Sale(domain, Usual, WarmUpSeed));

        var times = await RunSaleAsync(server, Sale(domain, size, Measure.FirstSeed));

        Measure.Row(
            domain.Spelling(),
            size.Goods,
            size.Bidders,
            times.RoundSeconds.Count,
            $"{times.RoundSeconds.DefaultIfEmpty(double.NaN).Average():F2} s",
            $"{times.RoundSeconds.DefaultIfEmpty(double.NaN).Max():F2} s",
            times.SettlementSeconds is { } seconds ? $"{seconds:F2} s" : $"Stopped at {LongestSale.TotalSeconds} s",
            $"{server.PeakResidentMegabytes()} MB"
        );
    }

    private static V1.AuctionSpec Sale(V1.Domain domain, Size size, long seed)
    {
        var instance = new V1.Instance
        {
            Domain = domain,
            Seed = seed,
            Size = size.Goods,
            BidderCounts = { ["default"] = size.Bidders },
        };
        return new() { Simulation = instance, Mechanism = V1.Mechanism.Offers };
    }

    /// <summary>Follows a sale to its end, or cancels it when it has taken too long.</summary>
    private static async Task<SaleTimes> RunSaleAsync(Server server, V1.AuctionSpec spec)
    {
        await using var connection = server.Connect();
        var times = new SaleTimes(server);
        var created = await connection.Auctions.CreateAuctionAsync(new() { Spec = spec });
        var id = created.Auction.Id;

        using var limit = new CancellationTokenSource(LongestSale);
        try
        {
            await foreach (var entry in connection.WatchAsync(id, after: 0, Console.Error.WriteLine, limit.Token))
                times.Add(entry);
        }
        catch when (limit.IsCancellationRequested)
        {
            await connection.Auctions.CancelAuctionAsync(new() { AuctionId = id, Reason = "too slow to measure" });
        }

        return times;
    }

    private sealed record Size(int Goods, int Bidders);

    /// <summary>Each step's seconds, counted from the end of the step before.</summary>
    private sealed class SaleTimes(Server server)
    {
        private double lastStepEnded = server.ProcessorSeconds();

        public List<double> RoundSeconds { get; } = [];

        /// <summary>The final allocation and the payments. Null if the sale was stopped.</summary>
        public double? SettlementSeconds { get; private set; }

        public void Add(V1.Event entry)
        {
            if (entry.Failed is { } failure)
                throw new InvalidOperationException($"The sale failed: {failure.Reason}");

            if (entry.RoundOpened is not null)
                RoundSeconds.Add(EndStep());
            if (entry.Finished is not null)
                SettlementSeconds = EndStep();
        }

        private double EndStep()
        {
            var began = lastStepEnded;
            lastStepEnded = server.ProcessorSeconds();
            return lastStepEnded - began;
        }
    }
}
