using System.Runtime.CompilerServices;
using System.Security.Cryptography;
using Grpc.Core;
using Grpc.Net.Client;
using Ica.Hosting;
using Microsoft.Extensions.Logging;
using Polly;
using Polly.Retry;

namespace Ica.Cli;

/// <summary>
/// A channel to a server, or to the four services hosted in this process on loopback. The commands cannot tell which.
/// </summary>
internal sealed class Connection : IAsyncDisposable
{
    public const string DefaultServer = "http://127.0.0.1:5000";

    private const double DefaultPatienceSeconds = 10;

    /// <summary>The retries that come before the delay has grown to about a second.</summary>
    private const int QuickRetries = 4;

    /// <summary>The heartbeats that a stream may miss before it is opened again.</summary>
    private const int MissedHeartbeats = 3;

    private const int LocalKeyDigits = 32;

    /// <summary>Services in this process have one user, so they refuse none of the work that the user gives.</summary>
    private const int LocalCapacity = 1000;

    /// <summary>No other replica could take over an auction in this process, so its lease may be long.</summary>
    private const int LocalLeaseSeconds = 3600;

    private static readonly TimeSpan FirstRetryDelay = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan LongestRetryDelay = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan ReopenDelay = TimeSpan.FromMilliseconds(250);

    /// <summary>A stream that stayed open for this long had reached a server, even if it said nothing.</summary>
    private static readonly TimeSpan SignOfLife = TimeSpan.FromSeconds(30);

    /// <summary>How long a server that was there is given to come back.</summary>
    private static readonly TimeSpan TimeToComeBack = TimeSpan.FromMinutes(5);

    /// <summary>How long a call is repeated while the server is away.</summary>
    private readonly TimeSpan patience;
    private readonly ResiliencePipeline retry;
    private readonly ServiceHost? host;
    private readonly DirectoryInfo? scratch;

    private Connection(GrpcChannel channel, TimeSpan patience, ServiceHost? host = null, DirectoryInfo? scratch = null)
    {
        Channel = channel;
        this.patience = patience;
        this.host = host;
        this.scratch = scratch;
        retry = RetryFor(patience);
    }

    public GrpcChannel Channel { get; }

    /// <summary>Pings reach only the next proxy. Heartbeats show that the server behind it is there too.</summary>
    public int HeartbeatSeconds { get; set; } = 15;

    public bool IsLocal => host is not null;

    public V1.AuctionService.AuctionServiceClient Auctions => new(Channel);

    public V1.BidderService.BidderServiceClient Bidder => new(Channel);

    public V1.ExperimentService.ExperimentServiceClient Experiments => new(Channel);

    public V1.SolverService.SolverServiceClient Solver => new(Channel);

    public V1.TrainerService.TrainerServiceClient Trainer => new(Channel);

    public V1.ValuationService.ValuationServiceClient Valuation => new(Channel);

    private TimeSpan LongestSilence => TimeSpan.FromSeconds(MissedHeartbeats * HeartbeatSeconds);

    public static IServiceModule[] AllServices() =>
        [
            new Valuation.ValuationModule(),
            new Trainer.TrainerModule(),
            new Solver.SolverModule(),
            new Orchestrator.OrchestratorModule(),
        ];

    public static Connection To(
        string server,
        string? key,
        string? authority = null,
        double patienceSeconds = DefaultPatienceSeconds
    )
    {
        Channels.Parse(server, "--server");
        Require.That(authority is null || File.Exists(authority), "--tls-authority", $"there is no file {authority}");
        Require.That(key is null || Channels.CanCarry(key), "--key", "must be printable ASCII without spaces");

        return new Connection(Channels.Open(server, key, authority), TimeSpan.FromSeconds(patienceSeconds));
    }

    public static async Task<Connection> LocalAsync(string? saveProblems = null, IServiceModule? only = null)
    {
        var scratch = Directory.CreateTempSubdirectory("ica-");
        var settings = LocalSettings(scratch, saveProblems);
        var host = await ServiceHost.StartAsync(settings, only is null ? AllServices() : [only]);

        var channel = Channels.Open(host.Address, host.OwnKey);
        return new Connection(channel, TimeSpan.FromSeconds(DefaultPatienceSeconds), host, scratch);
    }

    /// <summary>Makes a call that is safe to repeat, and repeats it while the server is away or busy.</summary>
    public async Task<T> CallAsync<T>(Func<CallOptions, AsyncUnaryCall<T>> call, CancellationToken cancel) =>
        await retry.ExecuteAsync(async token => await call(new CallOptions(cancellationToken: token)), cancel);

    /// <summary>Reads a stream, opening it again when it breaks.</summary>
    /// <param name="open">Must continue from what has been read.</param>
    /// <param name="longestSilence">If given, a stream that says nothing for this long counts as broken.</param>
    public async IAsyncEnumerable<T> StreamAsync<T>(
        Func<CallOptions, AsyncServerStreamingCall<T>> open,
        [EnumeratorCancellation] CancellationToken cancel,
        TimeSpan? longestSilence = null
    )
    {
        var giveUpAt = DateTime.UtcNow + patience;
        while (true)
        {
            using var call = open(new CallOptions(cancellationToken: cancel));
            var openedAt = DateTime.UtcNow;
            var hasHeard = false;
            while (true)
            {
                try
                {
                    if (!await MoveNextAsync(call.ResponseStream, longestSilence, cancel))
                        yield break;
                }
                catch (RpcException error) when (Errors.IsTransient(error))
                {
                    var serverWasThere = hasHeard || DateTime.UtcNow - openedAt > SignOfLife;
                    if (serverWasThere)
                        giveUpAt = DateTime.UtcNow + TimeToComeBack;
                    if (DateTime.UtcNow > giveUpAt)
                        throw;
                    break;
                }

                hasHeard = true;
                yield return call.ResponseStream.Current;
            }

            await Task.Delay(ReopenDelay, cancel);
        }
    }

    /// <summary>An auction as it stands.</summary>
    public async Task<V1.Auction> GetAuctionAsync(string id, CancellationToken cancel)
    {
        var request = new V1.GetAuctionRequest { AuctionId = id };
        var response = await CallAsync(options => Auctions.GetAuctionAsync(request, options), cancel);
        return response.Auction;
    }

    /// <summary>An auction's events until it ends, without gaps or repeats.</summary>
    /// <param name="say">Takes a line when the auction waits, or has a warning.</param>
    /// <param name="showSettlement">Takes the progress of a long settlement.</param>
    public async IAsyncEnumerable<V1.Event> WatchAsync(
        string id,
        long after,
        Action<string> say,
        [EnumeratorCancellation] CancellationToken cancel,
        Action<V1.SettlementProgress>? showSettlement = null
    )
    {
        var lastSeen = after;
        var lastReason = "";
        await foreach (var news in StreamAsync(OpenAfterLastSeen, cancel, LongestSilence))
        {
            if (news.WaitingReason.Length > 0 && news.WaitingReason != lastReason)
                say($"waiting: {news.WaitingReason}");
            lastReason = news.WaitingReason;
            foreach (var warning in news.Warnings)
                say($"warning: {warning}");
            if (news.Settlement is { } progress)
                showSettlement?.Invoke(progress);

            foreach (var entry in news.Events)
            {
                lastSeen = entry.Number;
                yield return entry;
            }
        }

        AsyncServerStreamingCall<V1.WatchAuctionResponse> OpenAfterLastSeen(CallOptions options)
        {
            var request = new V1.WatchAuctionRequest
            {
                AuctionId = id,
                AfterEvent = lastSeen,
                HeartbeatSeconds = HeartbeatSeconds,
            };
            return Auctions.WatchAuction(request, options);
        }
    }

    /// <summary>A bidder's view now and after each change. A view comes again when the stream was reopened.</summary>
    public IAsyncEnumerable<V1.BidderView> WatchViewAsync(CancellationToken cancel)
    {
        var request = new V1.WatchViewRequest { HeartbeatSeconds = HeartbeatSeconds };
        var updates = StreamAsync(options => Bidder.WatchView(request, options), cancel, LongestSilence);
        return updates.Select(update => update.View).Where(view => view is not null);
    }

    public async ValueTask DisposeAsync()
    {
        Channel.Dispose();
        if (host is not null)
            await host.DisposeAsync();
        scratch?.Delete(recursive: true);
    }

    private static async Task<bool> MoveNextAsync<T>(
        IAsyncStreamReader<T> stream,
        TimeSpan? longestSilence,
        CancellationToken cancel
    )
    {
        try
        {
            return await stream
                .MoveNext(cancel)
                .WaitAsync(longestSilence ?? Timeout.InfiniteTimeSpan, CancellationToken.None);
        }
        catch (TimeoutException)
        {
            throw Errors.Of(StatusCode.Unavailable, "the server has fallen silent");
        }
    }

    private static Settings LocalSettings(DirectoryInfo scratch, string? saveProblems) =>
        new()
        {
            Port = 0,

            // A key keeps the machine's other users out.
            ServiceKey = RandomNumberGenerator.GetHexString(LocalKeyDigits),
            Database = Path.Combine(scratch.FullName, "ica.db"),
            QueueLength = LocalCapacity,
            RunningAuctions = LocalCapacity,
            LeaseSeconds = LocalLeaseSeconds,
            SaveProblems = saveProblems,
            LogLevel = Failure.WantsStackTraces ? LogLevel.Error : LogLevel.None,
            TellsCauses = true,
        };

    private static ResiliencePipeline RetryFor(TimeSpan patience)
    {
        var strategy = new RetryStrategyOptions
        {
            ShouldHandle = new PredicateBuilder().Handle<RpcException>(Errors.IsTransient),
            MaxRetryAttempts = QuickRetries + (int)patience.TotalSeconds,
            Delay = FirstRetryDelay,
            MaxDelay = LongestRetryDelay,
            BackoffType = DelayBackoffType.Exponential,
            UseJitter = true,
        };
        return new ResiliencePipelineBuilder().AddRetry(strategy).Build();
    }
}
