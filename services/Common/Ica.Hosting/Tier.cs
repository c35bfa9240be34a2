using System.Diagnostics.Metrics;
using Grpc.Core;
using Grpc.Net.Client;
using Polly;
using Polly.CircuitBreaker;
using Polly.Retry;

namespace Ica.Hosting;

/// <summary>No replica of a service took a call, after all retries.</summary>
internal sealed class TierDownException(string message, Exception cause) : Exception(message, cause);

/// <summary>
/// The replicas of one service. Retries happen here and nowhere else, around the gRPC call, because an HTTP
/// handler never sees a status that arrives in trailers.
/// </summary>
internal sealed class Tier : IDisposable
{
    private static readonly Counter<int> Retries = Telemetry.Meter.CreateCounter<int>(
        "ica.retries",
        description: "Calls to another service that were repeated"
    );

    private readonly string name;
    private readonly Lazy<GrpcChannel> channel;
    private readonly SemaphoreSlim slots;
    private readonly ResiliencePipeline pipeline;

    /// <param name="address">Null for a service in this process.</param>
    public Tier(string name, string? address, ServiceHost host)
    {
        var settings = host.Settings;
        this.name = name;
        slots = new(settings.ParallelCalls);
        channel = new(() =>
            address is null
                ? Channels.Open(host.Address, host.OwnKey, ownCertificate: settings.TlsCertificate)
                : Channels.Open(address, settings.ServiceKey, settings.TlsAuthority, settings.DnsRefreshSeconds)
        );
        pipeline = new ResiliencePipelineBuilder()
            .AddRetry(
                new RetryStrategyOptions
                {
                    ShouldHandle = new PredicateBuilder().Handle<RpcException>(Errors.IsTransient),
                    MaxRetryAttempts = 12,
                    Delay = TimeSpan.FromMilliseconds(10),
                    MaxDelay = TimeSpan.FromSeconds(2),
                    BackoffType = DelayBackoffType.Exponential,
                    UseJitter = true,
                    OnRetry = retry =>
                    {
                        Retries.Add(
                            1,
                            new("tier", name),
                            new("code", ((RpcException)retry.Outcome.Exception!).StatusCode.ToString())
                        );
                        return default;
                    },
                }
            )
            .AddCircuitBreaker(
                new CircuitBreakerStrategyOptions
                {
                    // A refusal shows that the tier is alive, and one dead replica of several must not open the circuit.
                    ShouldHandle = new PredicateBuilder().Handle<RpcException>(error =>
                        error.StatusCode == StatusCode.Unavailable
                    ),
                    FailureRatio = 0.9,
                    MinimumThroughput = 8,
                    SamplingDuration = TimeSpan.FromSeconds(2),
                    BreakDuration = TimeSpan.FromSeconds(1),
                }
            )
            .Build();
    }

    public async Task<T> CallAsync<T>(Func<ChannelBase, CallOptions, AsyncUnaryCall<T>> call, CancellationToken cancel)
    {
        await slots.WaitAsync(cancel);
        try
        {
            return await pipeline.ExecuteAsync(
                async token =>
                {
                    using var attempt = call(channel.Value, new(cancellationToken: token));
                    return await attempt;
                },
                cancel
            );
        }
        catch (RpcException) when (cancel.IsCancellationRequested)
        {
            throw new OperationCanceledException(cancel);
        }
        catch (RpcException e)
            when (e.StatusCode is StatusCode.Unauthenticated or StatusCode.PermissionDenied or StatusCode.Unimplemented)
        {
            throw new TierDownException(
                $"the {name} service turns this server away ({e.Status.Detail}); check its address and Ica__ServiceKey",
                e
            );
        }
        catch (Exception e) when (e is BrokenCircuitException || (e is RpcException rpc && Errors.IsTransient(rpc)))
        {
            throw new TierDownException(
                $"the {name} service is {(e is RpcException { StatusCode: StatusCode.ResourceExhausted } ? "overloaded" : "not reachable")}",
                e
            );
        }
        finally
        {
            slots.Release();
        }
    }

    public void Dispose()
    {
        if (channel.IsValueCreated)
            channel.Value.Dispose();
        slots.Dispose();
    }
}
