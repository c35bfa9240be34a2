using System.Runtime.CompilerServices;
using System.Security.Cryptography;
using Grpc.Core;
using Grpc.Net.Client;
using Ica.Hosting;
using Microsoft.Extensions.Logging;
using Polly;

namespace Ica.Cli;

/// <summary>A channel to a server, or to the four services hosted in this process on loopback. The commands cannot tell which.</summary>
internal sealed class Connection : IAsyncDisposable
{
    public const string DefaultServer = "http://127.0.0.1:5000";

    private readonly ServiceHost? host;
    private readonly DirectoryInfo? scratch;
    private readonly ResiliencePipeline retry;

    private Connection(GrpcChannel channel, TimeSpan patience, ServiceHost? host = null, DirectoryInfo? scratch = null)
    {
        (Channel, Patience, this.host, this.scratch) = (channel, patience, host, scratch);
        retry = new ResiliencePipelineBuilder()
            .AddRetry(
                new()
                {
                    ShouldHandle = new PredicateBuilder().Handle<RpcException>(Errors.IsTransient),
                    MaxRetryAttempts = 4 + (int)patience.TotalSeconds,
                    Delay = TimeSpan.FromMilliseconds(50),
                    MaxDelay = TimeSpan.FromSeconds(1),
                    BackoffType = DelayBackoffType.Exponential,
                    UseJitter = true,
                }
            )
            .Build();
    }

    public GrpcChannel Channel { get; }

    public bool IsLocal => host is not null;

    public V1.AuctionService.AuctionServiceClient Auctions => new(Channel);

    public V1.BidderService.BidderServiceClient Bidder => new(Channel);

    public V1.ExperimentService.ExperimentServiceClient Experiments => new(Channel);

    public V1.SolverService.SolverServiceClient Solver => new(Channel);

    public V1.TrainerService.TrainerServiceClient Trainer => new(Channel);

    public V1.ValuationService.ValuationServiceClient Valuation => new(Channel);

    /// <summary>How long a call is repeated while the server is away.</summary>
    private TimeSpan Patience { get; }

    public static IServiceModule[] AllServices() =>
        [
            new Valuation.ValuationModule(),
            new Trainer.TrainerModule(),
            new Solver.SolverModule(),
            new Orchestrator.OrchestratorModule(),
        ];

    public static Connection To(string server, string? key, string? authority = null, double patienceSeconds = 10)
    {
        Channels.Parse(server, "--server");
        Require.That(authority is null || File.Exists(authority), "--tls-authority", $"there is no file {authority}");
        Require.That(
            key is null || key.All(c => c is > ' ' and <= '~'),
            "--key",
            "must be printable ASCII without spaces"
        );
        return new(Channels.Open(server, key, authority), TimeSpan.FromSeconds(patienceSeconds));
    }

    public static async Task<Connection> LocalAsync(string? saveProblems = null, IServiceModule? only = null)
    {
        var scratch = Directory.CreateTempSubdirectory("ica-");

        // A key keeps the machine's other users out.
        var host = await ServiceHost.StartAsync(
            new()
            {
                Port = 0,
                ServiceKey = RandomNumberGenerator.GetHexString(32),
                Database = Path.Combine(scratch.FullName, "ica.db"),
                QueueLength = 1000,
                RunningAuctions = 1000,
                LeaseSeconds = 3600,
                SaveProblems = saveProblems,
                LogLevel = LogLevel.Error,
            },
            only is null ? AllServices() : [only]
        );
        return new(Channels.Open(host.Address, host.OwnKey), TimeSpan.FromSeconds(10), host, scratch);
    }

    /// <summary>Makes a call that is safe to repeat, and repeats it while the server is away or busy.</summary>
    public async Task<T> CallAsync<T>(Func<CallOptions, AsyncUnaryCall<T>> call, CancellationToken cancel) =>
        await retry.ExecuteAsync(async token => await call(new(cancellationToken: token)), cancel);

    /// <summary>Reads a stream, opening it again when it breaks. <paramref name="open"/> must continue from what has been read.</summary>
    public async IAsyncEnumerable<T> StreamAsync<T>(
        Func<CallOptions, AsyncServerStreamingCall<T>> open,
        [EnumeratorCancellation] CancellationToken cancel
    )
    {
        // A server that was there is given five minutes to come back.
        var giveUpAt = DateTime.UtcNow + Patience;
        while (true)
        {
            using var call = open(new(cancellationToken: cancel));
            var opened = DateTime.UtcNow;
            for (var heard = false; ; heard = true)
            {
                try
                {
                    if (!await call.ResponseStream.MoveNext(cancel))
                        yield break;
                }
                catch (RpcException e) when (Errors.IsTransient(e))
                {
                    if (heard || DateTime.UtcNow - opened > TimeSpan.FromSeconds(30))
                        giveUpAt = DateTime.UtcNow.AddMinutes(5);
                    if (DateTime.UtcNow > giveUpAt)
                        throw;
                    break;
                }

                yield return call.ResponseStream.Current;
            }

            await Task.Delay(250, cancel);
        }
    }

    /// <summary>An auction's events until it ends, without gaps or repeats.</summary>
    public async IAsyncEnumerable<V1.Event> WatchAsync(
        string id,
        long after,
        Action<string> waiting,
        [EnumeratorCancellation] CancellationToken cancel
    )
    {
        await foreach (
            var news in StreamAsync(
                options => Auctions.WatchAuction(new() { AuctionId = id, AfterEvent = after }, options),
                cancel
            )
        )
        {
            if (news.WaitingReason.Length > 0)
                waiting(news.WaitingReason);
            foreach (var e in news.Events)
            {
                after = e.Number;
                yield return e;
            }
        }
    }

    public async ValueTask DisposeAsync()
    {
        Channel.Dispose();
        if (host is not null)
            await host.DisposeAsync();
        scratch?.Delete(recursive: true);
    }
}
