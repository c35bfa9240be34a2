using Ica.Cli;
using Ica.Hosting;
using Microsoft.Extensions.Logging;

namespace Ica.Tests.Support;

/// <summary>The four services in this process, on loopback, with a real database.</summary>
internal sealed class TestServer : IAsyncDisposable
{
    private readonly Scratch scratch = new();

    public ServiceHost Host { get; private set; }

    /// <summary>A connection with the auctioneer's key, if there is one.</summary>
    public Connection Client { get; private set; }

    public string Address => Host.Address;

    public static async Task<TestServer> StartAsync(Func<Settings, Settings> change = null)
    {
        var server = new TestServer();
        var settings = new Settings
        {
            Port = 0,
            Database = server.scratch["ica.db"],
            LogLevel = LogLevel.Error,
            CallsPerSecond = 100_000,
            QueueLength = 100,
        };
        server.Host = await ServiceHost.StartAsync(change?.Invoke(settings) ?? settings, Connection.AllServices());
        server.Client = Connection.To(
            server.Address,
            server.Host.Settings.AuctioneerKey,
            server.Host.Settings.TlsAuthority
        );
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

    public async Task<V1.Event[]> RunAsync(V1.AuctionSpec spec) =>
        await EventsAsync((await Client.Auctions.CreateAuctionAsync(new() { Spec = spec })).Auction.Id);

    /// <summary>The whole history, once the auction has finished.</summary>
    public async Task<V1.Event[]> EventsAsync(string id)
    {
        using var limit = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        var events = await Client.WatchAsync(id, 0, _ => { }, limit.Token).ToArrayAsync();
        Assert.True(events[^1].Finished is not null, events[^1].ToString());
        return events;
    }

    public async ValueTask DisposeAsync()
    {
        await Client.DisposeAsync();
        await Host.DisposeAsync();
        scratch.Dispose();
    }
}
