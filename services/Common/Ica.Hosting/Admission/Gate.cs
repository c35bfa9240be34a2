using System.Data.Common;
using System.Security.Cryptography;
using System.Text;
using System.Threading.RateLimiting;
using Grpc.Core;
using Microsoft.AspNetCore.Http;

namespace Ica.Hosting;

/// <summary>
/// Authenticates, authorises and rate-limits each request before its body is read. Each check returns the refusal, or
/// null if the request may go on.
/// </summary>
internal sealed class Gate(
    Settings settings,
    ServiceHost host,
    Workers workers,
    IEnumerable<IAuthenticator> authenticators
) : IDisposable
{
    private const string BearerPrefix = "Bearer ";

    /// <summary>A caller may save up this many seconds' worth of calls.</summary>
    private const int BurstSeconds = 2;

    private static readonly TimeSpan RefillPeriod = TimeSpan.FromSeconds(1);

    private readonly PartitionedRateLimiter<string> limiter = LimitEachCaller(settings.CallsPerSecond);

    public async Task InvokeAsync(HttpContext http, RequestDelegate next)
    {
        var refusal = await CheckRequestAsync(http);
        if (refusal is null)
            await next(http);
        else
            await RefusalWriter.WriteAsync(http, refusal);
    }

    public void Dispose() => limiter.Dispose();

    private async ValueTask<RpcException?> CheckRequestAsync(HttpContext http)
    {
        var admission = http.GetEndpoint()?.Metadata.GetMetadata<Access.Admission>();
        if (admission is { Role: Role.Anyone })
            return null;

        var port = http.Connection.LocalPort;
        var isMonitoringPort = port == settings.ProbePort || port == settings.MetricsPort;
        if (admission is null || isMonitoringPort)
            return Errors.Of(StatusCode.Unimplemented, "there is no such method here");

        var refusal = await CheckCallerAsync(http, admission.Role);
        if (refusal is not null)
            return refusal;

        return admission.NeedsCore ? workers.RefuseIfFull() : null;
    }

    private async Task<RpcException?> CheckCallerAsync(HttpContext http, Role neededRole)
    {
        var token = BearerToken(http.Request);

        var trustsThisMachine = !settings.RequiresAuthentication && !settings.AllowUnauthenticated;
        if (trustsThisMachine && token.Length == 0 && OtherSites.Sent(http.Request))
            return Errors.Of(StatusCode.PermissionDenied, "another site's page needs a key; set Ica__AuctioneerKey");

        // A bidder is always identified, because its token says which bidder it is.
        if (neededRole != Role.Bidder && IsTrusted(token))
        {
            http.Features.Set(new Caller(neededRole, "local user"));
            return null;
        }

        Caller? caller;
        try
        {
            caller = await IdentifyAsync(http, token);
        }
        catch (DbException)
        {
            return Errors.Of(StatusCode.Unavailable, "the database is down");
        }
        catch (RpcException cannotCheck)
        {
            return cannotCheck;
        }

        var refusal = CheckRate(http, caller) ?? CheckRole(caller, token, neededRole);
        if (refusal is not null)
            return refusal;

        http.Features.Set(caller);
        return null;
    }

    /// <summary>Whether this process is calling itself, or anyone is calling a server that asks for no key.</summary>
    private bool IsTrusted(string token)
    {
        var needsNoToken = token.Length == 0 && !settings.RequiresAuthentication;
        return Matches(token, host.OwnKey) || needsNoToken;
    }

    private async Task<Caller?> IdentifyAsync(HttpContext http, string token)
    {
        if (token.Length == 0)
            return null;
        if (Matches(token, settings.ServiceKey))
            return new Caller(Role.Service, "service key");
        if (Matches(token, settings.AuctioneerKey))
            return new Caller(Role.Auctioneer, "auctioneer key");
        if (Matches(token, settings.ObserverKey))
            return new Caller(Role.Observer, "observer key");

        foreach (var authenticator in authenticators)
        {
            var caller = await authenticator.AuthenticateAsync(token, http.RequestAborted);
            if (caller is not null)
                return caller;
        }

        return null;
    }

    /// <summary>Unknown callers are counted by their address. The services are not limited.</summary>
    private RpcException? CheckRate(HttpContext http, Caller? caller)
    {
        if (caller is { Role: Role.Service })
            return null;

        var callerId = caller?.Id ?? $"address {http.Connection.RemoteIpAddress}";
        using var permit = limiter.AttemptAcquire(callerId);
        if (permit.IsAcquired)
            return null;

        return Errors.Busy($"more than {settings.CallsPerSecond} calls a second from this caller", RefillPeriod);
    }

    private static RpcException? CheckRole(Caller? caller, string token, Role neededRole)
    {
        if (token.Length == 0)
            return Errors.Of(StatusCode.Unauthenticated, "send a key or token as 'authorization: Bearer ...'");
        if (caller is null)
            return Errors.Of(StatusCode.Unauthenticated, "the key or token is not valid here");

        // The orchestrator decides which of the auctioneer's calls an observer may make.
        var isObserving = caller.Role == Role.Observer && neededRole == Role.Auctioneer;
        if (caller.Role == neededRole || isObserving)
            return null;

        var roleName = neededRole.ToString().ToLowerInvariant();
        return Errors.Of(StatusCode.PermissionDenied, $"this call needs the {roleName} role");
    }

    /// <summary>Empty if the request has none.</summary>
    private static string BearerToken(HttpRequest request)
    {
        var header = request.Headers.Authorization.ToString();
        var isBearer = header.StartsWith(BearerPrefix, StringComparison.OrdinalIgnoreCase);
        return isBearer ? header[BearerPrefix.Length..].Trim() : "";
    }

    /// <summary>Compares hashes in fixed time, so that timing tells nothing of the key or its length.</summary>
    private static bool Matches(string token, string? key)
    {
        if (key is null)
            return false;

        var tokenHash = SHA256.HashData(Encoding.UTF8.GetBytes(token));
        var keyHash = SHA256.HashData(Encoding.UTF8.GetBytes(key));
        return CryptographicOperations.FixedTimeEquals(tokenHash, keyHash);
    }

    private static PartitionedRateLimiter<string> LimitEachCaller(int callsPerSecond)
    {
        return PartitionedRateLimiter.Create<string, string>(callerId =>
            RateLimitPartition.GetTokenBucketLimiter(callerId, _ => Bucket())
        );

        TokenBucketRateLimiterOptions Bucket() =>
            new()
            {
                TokenLimit = BurstSeconds * callsPerSecond,
                TokensPerPeriod = callsPerSecond,
                ReplenishmentPeriod = RefillPeriod,
            };
    }
}
