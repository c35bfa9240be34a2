using System.Diagnostics.Metrics;
using Grpc.Core;
using Grpc.Net.Client;
using Polly;
using Polly.CircuitBreaker;
using Polly.Retry;

namespace Ica.Hosting;

/// <summary>No replica of a service took a call, after all retries.</summary>
internal sealed class TierDownException(string message, Exception cause) : Exception(message, cause)
{
    /// <summary>How long to stay away, if the service has asked for that.</summary>
    public TimeSpan? Pause { get; init; }
}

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

    private static readonly TimeSpan LongestRetryDelay = TimeSpan.FromSeconds(2);

    private readonly string name;
    private readonly Lazy<GrpcChannel> channel;
    private readonly SemaphoreSlim slots;
    private readonly ResiliencePipeline pipeline;

    /// <param name="address">Null for a service in this process.</param>
    public Tier(string name, string? address, ServiceHost host)
    {
        this.name = name;
        slots = new SemaphoreSlim(host.Settings.ParallelCalls);
        channel = new Lazy<GrpcChannel>(() => OpenChannel(address, host));
        pipeline = new ResiliencePipelineBuilder().AddRetry(RetryOptions()).AddCircuitBreaker(BreakerOptions()).Build();
    }

    public async Task<T> CallAsync<T>(Func<ChannelBase, CallOptions, AsyncUnaryCall<T>> call, CancellationToken cancel)
    {
        await slots.WaitAsync(cancel);
        try
        {
            return await RetryAsync(token => AttemptAsync(call, token), cancel);
        }
        finally
        {
            slots.Release();
        }
    }

    /// <summary>
    /// Reads a stream to its end, and opens it again if it breaks. It may last for hours, so it counts among the
    /// parallel calls only until its first message.
    /// </summary>
    public async Task StreamAsync<T>(
        Func<ChannelBase, CallOptions, AsyncServerStreamingCall<T>> open,
        Action<T> hear,
        CancellationToken cancel
    )
    {
        await slots.WaitAsync(cancel);
        var holdsSlot = true;
        try
        {
            await RetryAsync(ReadAsync, cancel);
        }
        finally
        {
            LeaveSlot();
        }

        async ValueTask<bool> ReadAsync(CancellationToken token)
        {
            using var attempt = open(channel.Value, new CallOptions(cancellationToken: token));
            await foreach (var message in attempt.ResponseStream.ReadAllAsync(token))
            {
                LeaveSlot();
                hear(message);
            }

            return true;
        }

        void LeaveSlot()
        {
            if (holdsSlot)
                slots.Release();
            holdsSlot = false;
        }
    }

    public void Dispose()
    {
        if (channel.IsValueCreated)
            channel.Value.Dispose();
        slots.Dispose();
    }

    private async Task<T> RetryAsync<T>(Func<CancellationToken, ValueTask<T>> attempt, CancellationToken cancel)
    {
        try
        {
            return await pipeline.ExecuteAsync(attempt, cancel);
        }
        catch (RpcException) when (cancel.IsCancellationRequested)
        {
            throw new OperationCanceledException(cancel);
        }
        catch (RpcException error) when (IsMisconfigured(error))
        {
            throw Down($"turns this server away ({error.Status.Detail}); check its address and Ica__ServiceKey", error);
        }
        catch (RpcException error) when (AsksForLongPause(error))
        {
            var message = $"the {name} service has no room: {error.Status.Detail}";
            throw new TierDownException(message, error) { Pause = Errors.RetryHint(error) };
        }
        catch (RpcException error) when (Errors.IsTransient(error))
        {
            throw Down(error.StatusCode == StatusCode.ResourceExhausted ? "is overloaded" : "is not reachable", error);
        }
        catch (BrokenCircuitException error)
        {
            throw Down("is not reachable", error);
        }
    }

    private static GrpcChannel OpenChannel(string? address, ServiceHost host)
    {
        var settings = host.Settings;
        if (address is null)
            return Channels.Open(host.Address, host.OwnKey, ownCertificate: settings.TlsCertificate);
        return Channels.Open(address, settings.ServiceKey, settings.TlsAuthority, settings.DnsRefreshSeconds);
    }

    private async ValueTask<T> AttemptAsync<T>(
        Func<ChannelBase, CallOptions, AsyncUnaryCall<T>> call,
        CancellationToken cancel
    )
    {
        using var attempt = call(channel.Value, new CallOptions(cancellationToken: cancel));
        return await attempt;
    }

    private RetryStrategyOptions RetryOptions() =>
        new()
        {
            ShouldHandle = new PredicateBuilder().Handle<RpcException>(IsWorthRetrying),
            MaxRetryAttempts = 12,
            Delay = TimeSpan.FromMilliseconds(10),
            MaxDelay = LongestRetryDelay,
            BackoffType = DelayBackoffType.Exponential,
            UseJitter = true,
            OnRetry = CountRetry,
        };

    private ValueTask CountRetry(OnRetryArguments<object> retry)
    {
        var error = (RpcException)retry.Outcome.Exception!;
        Retries.Add(1, new("tier", name), new("code", error.StatusCode.ToString()));
        return ValueTask.CompletedTask;
    }

    // A refusal shows that the tier is alive, and one dead replica of several must not open the circuit.
    private static CircuitBreakerStrategyOptions BreakerOptions() =>
        new()
        {
            ShouldHandle = new PredicateBuilder().Handle<RpcException>(IsUnavailable),
            FailureRatio = 0.9,
            MinimumThroughput = 8,
            SamplingDuration = TimeSpan.FromSeconds(2),
            BreakDuration = TimeSpan.FromSeconds(1),
        };

    private static bool IsWorthRetrying(RpcException error) => Errors.IsTransient(error) && !AsksForLongPause(error);

    private static bool AsksForLongPause(RpcException error) =>
        error.StatusCode == StatusCode.ResourceExhausted && Errors.RetryHint(error) > LongestRetryDelay;

    private static bool IsUnavailable(RpcException error) => error.StatusCode == StatusCode.Unavailable;

    private static bool IsMisconfigured(RpcException error) =>
        error.StatusCode is StatusCode.Unauthenticated or StatusCode.PermissionDenied or StatusCode.Unimplemented;

    private TierDownException Down(string condition, Exception cause) => new($"the {name} service {condition}", cause);
}
