using System.Collections.Concurrent;
using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;

namespace Ica.Hosting;

/// <summary>
/// Fails calls to a replica that has left a handshake or a ping unanswered, at once and as UNAVAILABLE, until it
/// answers a probe. A frozen process still accepts connections, so the balancer keeps giving it turns.
/// </summary>
internal sealed class SilentReplicaHandler : DelegatingHandler
{
    /// <summary>HTTP/2's PROTOCOL_ERROR, which is how .NET reports an unanswered ping.</summary>
    private const long UnansweredPing = 1;

    private const string ProbePath = "/grpc.health.v1.Health/Check";

    /// <summary>An address may be gone for good. If it is not, the next call finds it silent again.</summary>
    private static readonly TimeSpan LongestProbing = TimeSpan.FromMinutes(1);

    private readonly ConcurrentDictionary<string, Replica> replicas = [];

    protected override async Task<HttpResponseMessage> SendAsync(
        HttpRequestMessage request,
        CancellationToken cancellationToken
    )
    {
        var replica = replicas.GetOrAdd(request.RequestUri!.Authority, _ => new Replica());
        if (replica.IsSilent)
            throw NoAnswer(request);

        using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken, replica.FellSilent);
        try
        {
            return await base.SendAsync(request, either.Token);
        }
        catch (Exception error) when (IsSilence(error))
        {
            if (replica.TryMarkSilent())
                _ = ProbeUntilItAnswersAsync(request);
            throw NoAnswer(request);
        }
        catch (OperationCanceledException) when (replica.IsSilent)
        {
            throw NoAnswer(request);
        }
    }

    private static IOException NoAnswer(HttpRequestMessage call) =>
        new($"{call.RequestUri!.Authority} does not answer");

    private static bool IsSilence(Exception error) =>
        error.InnerException is TimeoutException or HttpProtocolException { ErrorCode: UnansweredPing };

    /// <summary>The call's options hold the balancer's way to this replica.</summary>
    private static HttpRequestMessage ProbeLike(HttpRequestMessage call)
    {
        var probe = new HttpRequestMessage(HttpMethod.Head, new Uri(call.RequestUri!, ProbePath))
        {
            Version = call.Version,
            VersionPolicy = call.VersionPolicy,
            Headers = { Host = call.Headers.Host },
        };
        foreach (var (name, value) in call.Options)
            probe.Options.TryAdd(name, value);
        return probe;
    }

    private async Task ProbeUntilItAnswersAsync(HttpRequestMessage call)
    {
        var clock = Stopwatch.StartNew();
        var isSilent = true;
        while (isSilent && clock.Elapsed < LongestProbing)
            isSilent = await IsStillSilentAsync(call);

        replicas.TryRemove(call.RequestUri!.Authority, out _);
    }

    /// <summary>Any reply ends the silence, and so does any other failure: the balancer knows a closed port.</summary>
    private async Task<bool> IsStillSilentAsync(HttpRequestMessage call)
    {
        try
        {
            using var limit = new CancellationTokenSource(LongestProbing);
            using var probe = ProbeLike(call);
            using var reply = await base.SendAsync(probe, limit.Token);
            return false;
        }
        catch (Exception error)
        {
            return IsSilence(error);
        }
    }

    [SuppressMessage("Design", "CA1001", Justification = "The source has no timer.")]
    private sealed class Replica
    {
        private readonly CancellationTokenSource silence = new();
        private bool isMarked;

        /// <summary>Ends the calls that wait for a connection, which would otherwise time out in turn.</summary>
        public CancellationToken FellSilent => silence.Token;

        public bool IsSilent => silence.IsCancellationRequested;

        /// <summary>True for the first caller only.</summary>
        public bool TryMarkSilent()
        {
            silence.Cancel();
            return !Interlocked.Exchange(ref isMarked, true);
        }
    }
}
