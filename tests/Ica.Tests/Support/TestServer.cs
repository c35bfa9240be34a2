using Ica.Cli;
using Ica.Hosting;
using Microsoft.Extensions.Logging;

namespace Ica.Tests.Support;

/// <summary>The four services in this process, on loopback, with a real database.</summary>
internal sealed class TestServer : IAsyncDisposable
{
    private static readonly TimeSpan LongestAuction = TimeSpan.FromMinutes(2);

    private readonly Scratch scratch = new();
    private readonly List<IServiceModule> modules = [];

    public ServiceHost Host { get; private set; }

    /// <summary>A connection with the auctioneer's key, if there is one.</summary>
    public Connection Client { get; private set; }

    public string Address => Host.Address;

    public static async Task<TestServer> StartAsync(Func<Settings, Settings> change = null, FakeClock clock = null)
    {
        var server = new TestServer();
        var defaults = new Settings
        {
            Port = 0,
            Database = server.scratch["ica.db"],
            LogLevel = LogLevel.Error,
            CallsPerSecond = 100_000,
            QueueLength = 100,
        };
        var settings = change?.Invoke(defaults) ?? defaults;

        server.modules.AddRange(Connection.AllServices());
        if (settings.HttpPort is not null)
            server.modules.Add(new Portal.PortalModule());
        if (clock is not null)
            server.modules.Add(clock);

        server.Host = await ServiceHost.StartAsync(settings, server.modules);
        server.Client = Connection.To(server.Address, settings.AuctioneerKey, settings.TlsAuthority);
        return server;
    }

    /// <summary>A simulated auction that takes a fraction of a second.</summary>
    public static V1.AuctionSpec Quick(V1.Mechanism mechanism = V1.Mechanism.Pvm, long seed = 1) =>
        new()
        {
            Simulation = new()
            {
                Domain = V1.Domain.Srvm,
                Seed = seed,
                Disclosure = V1.Disclosure.Identical,
            },
            Mechanism = mechanism,
            Queries = 14,
            InitialQueries = 6,
            LearnerSettings = new() { Epochs = 60 },
        };

    /// <summary>Stops the server and starts it again on the same data and ports.</summary>
    public async Task RestartAsync(Func<Task> whileDown = null)
    {
        var settings = Host.Settings with { Port = new Uri(Address).Port };
        await Host.DisposeAsync();
        if (whileDown is not null)
            await whileDown();

        Host = await ServiceHost.StartAsync(settings, modules);
    }

    /// <summary>Creates an auction, and gives its id.</summary>
    public async Task<string> CreateAsync(V1.AuctionSpec spec, string requestId = "")
    {
        var created = await Client.Auctions.CreateAuctionAsync(new() { Spec = spec, RequestId = requestId });
        return created.Auction.Id;
    }

    /// <summary>Runs an auction to its end, and gives its whole history.</summary>
    public async Task<V1.Event[]> RunAsync(V1.AuctionSpec spec)
    {
        var id = await CreateAsync(spec);
        return await EventsAsync(id);
    }

    /// <summary>The whole history, once the auction has finished.</summary>
    public async Task<V1.Event[]> EventsAsync(string id)
    {
        using var limit = new CancellationTokenSource(LongestAuction);
        var events = await Client.WatchAsync(id, 0, _ => { }, limit.Token).ToArrayAsync();

        var last = events[^1];
        Assert.True(last.Finished is not null, last.ToString());
        return events;
    }

    /// <summary>Waits until an outcome awaits approval.</summary>
    public async Task<V1.Proposal> ProposalAsync(string id)
    {
        V1.Proposal proposal = null;
        await Verify.EventuallyAsync(async () =>
        {
            proposal = (await Client.GetAuctionAsync(id, default)).Proposal;
            return proposal is not null;
        });
        return proposal;
    }

    public async Task<V1.MeasureAuctionResponse> MeasureAsync(string id) =>
        await Client.Experiments.MeasureAuctionAsync(new() { AuctionId = id });

    public async ValueTask DisposeAsync()
    {
        await Client.DisposeAsync();
        await Host.DisposeAsync();
        scratch.Dispose();
    }
}
