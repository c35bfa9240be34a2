using System.Data.Common;
using System.Security.Cryptography;
using System.Text;
using System.Threading.RateLimiting;
using Google.Protobuf;
using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace Ica.Hosting;

internal enum Role
{
    Anyone,

    /// <summary>The orchestrator and the operator, who hold the service key.</summary>
    Service,
    Auctioneer,
    Bidder,
}

/// <summary>Who is calling. <paramref name="Id"/> tells callers apart for rate limits.</summary>
internal record Caller(Role Role, string Id);

/// <summary>Recognises one kind of bearer token.</summary>
internal interface IAuthenticator
{
    Task<Caller?> AuthenticateAsync(string token, CancellationToken cancel);
}

internal static class Access
{
    /// <summary>Names the role that may call. An endpoint that names none is closed.</summary>
    /// <param name="needsCore">Whether every call is a job for <see cref="Workers"/>.</param>
    public static void For(this IEndpointConventionBuilder endpoint, Role role, bool needsCore = false) =>
        endpoint.WithMetadata(new Admission(role, needsCore));

    internal sealed record Admission(Role Role, bool NeedsCore);
}

/// <summary>Authenticates, authorises and rate-limits each request before its body is read.</summary>
internal sealed class Gate(
    Settings settings,
    ServiceHost host,
    Workers workers,
    IEnumerable<IAuthenticator> authenticators
) : IDisposable
{
    private const int BidderMessageBytes = 4 << 20;

    private readonly PartitionedRateLimiter<string> limiter = PartitionedRateLimiter.Create<string, string>(id =>
        RateLimitPartition.GetTokenBucketLimiter(id, _ => new()
            {
                TokenLimit = 2 * settings.CallsPerSecond,
                TokensPerPeriod = settings.CallsPerSecond,
                ReplenishmentPeriod = TimeSpan.FromSeconds(1),
            })
    );

    public async Task InvokeAsync(HttpContext http, RequestDelegate next)
    {
        var refusal = http.GetEndpoint()?.Metadata.GetMetadata<Access.Admission>() switch
        {
            { Role: Role.Anyone } => null,
            { } needed
                when http.Connection.LocalPort != settings.ProbePort
                    && http.Connection.LocalPort != settings.MetricsPort => await AdmitAsync(http, needed.Role)
                ?? (needed.NeedsCore ? workers.RefuseIfFull() : null),
            _ => Errors.Of(StatusCode.Unimplemented, "there is no such method here"),
        };
        await (refusal is null ? next(http) : RefuseAsync(http, refusal));
    }

    public void Dispose() => limiter.Dispose();

    private static bool Matches(string token, string? key) =>
        key is not null
        && CryptographicOperations.FixedTimeEquals(
            SHA256.HashData(Encoding.UTF8.GetBytes(token)),
            SHA256.HashData(Encoding.UTF8.GetBytes(key))
        );

    private static Task RefuseAsync(HttpContext http, RpcException refusal)
    {
        if (http.Request.ContentType?.StartsWith("application/grpc", StringComparison.Ordinal) == true)
        {
            http.Response.ContentType = "application/grpc";
            http.Response.Headers["grpc-status"] = ((int)refusal.StatusCode).ToString();
            http.Response.Headers["grpc-message"] = Uri.EscapeDataString(refusal.Status.Detail);
            foreach (var entry in refusal.Trailers)
                http.Response.Headers[entry.Key] = Convert.ToBase64String(entry.ValueBytes);
            return Task.CompletedTask;
        }

        http.Response.StatusCode = refusal.StatusCode switch
        {
            StatusCode.Unauthenticated => StatusCodes.Status401Unauthorized,
            StatusCode.PermissionDenied => StatusCodes.Status403Forbidden,
            StatusCode.ResourceExhausted => StatusCodes.Status429TooManyRequests,
            StatusCode.Unavailable => StatusCodes.Status503ServiceUnavailable,
            _ => StatusCodes.Status404NotFound,
        };
        http.Response.ContentType = "application/json";
        return http.Response.WriteAsync(
            JsonFormatter.Default.Format(
                new Google.Rpc.Status { Code = (int)refusal.StatusCode, Message = refusal.Status.Detail }
            )
        );
    }

    private async Task<RpcException?> AdmitAsync(HttpContext http, Role role)
    {
        var header = http.Request.Headers.Authorization.ToString();
        var token = header.StartsWith("Bearer ", StringComparison.OrdinalIgnoreCase) ? header[7..].Trim() : "";
        if (
            role != Role.Bidder
            && (Matches(token, host.OwnKey) || (token.Length == 0 && !settings.RequiresAuthentication))
        )
            return null;

        Caller? caller;
        try
        {
            caller = await IdentifyAsync(http, token);
        }
        catch (DbException)
        {
            return Errors.Of(StatusCode.Unavailable, "the database is down");
        }

        if (caller?.Role != Role.Service)
        {
            using var permit = limiter.AttemptAcquire(caller?.Id ?? $"address {http.Connection.RemoteIpAddress}");
            if (!permit.IsAcquired)
                return Errors.Busy(
                    $"more than {settings.CallsPerSecond} calls a second from this caller",
                    TimeSpan.FromSeconds(1)
                );
        }

        if (caller is null)
            return Errors.Of(
                StatusCode.Unauthenticated,
                token.Length == 0
                    ? "send a key or token as 'authorization: Bearer ...'"
                    : "the key or token is not valid here"
            );
        if (caller.Role != role)
            return Errors.Of(
                StatusCode.PermissionDenied,
                $"this call needs the {role.ToString().ToLowerInvariant()} role"
            );
        if (role == Role.Bidder && http.Features.Get<IHttpMaxRequestBodySizeFeature>() is { IsReadOnly: false } body)
            body.MaxRequestBodySize = BidderMessageBytes;
        http.Features.Set(caller);
        return null;
    }

    private async Task<Caller?> IdentifyAsync(HttpContext http, string token)
    {
        if (token.Length == 0)
            return null;
        if (Matches(token, settings.ServiceKey))
            return new(Role.Service, "service key");
        if (Matches(token, settings.AuctioneerKey))
            return new(Role.Auctioneer, "auctioneer key");
        foreach (var authenticator in authenticators)
        {
            if (await authenticator.AuthenticateAsync(token, http.RequestAborted) is { } caller)
                return caller;
        }

        return null;
    }
}
