using Grpc.Core;
using Ica.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.IdentityModel.Protocols;
using Microsoft.IdentityModel.Protocols.OpenIdConnect;

namespace Ica.Orchestrator.Api;

/// <summary>
/// Fetches and keeps the keys that the issuer publishes. The library's ConfigurationManager hides a failed refresh, so
/// with it an issuer that is down cannot be told from a token that is bad.
/// </summary>
internal sealed partial class IssuerKeys(Settings settings, TimeProvider clock, ILogger<IssuerKeys> logger)
    : IDisposable
{
    private static readonly TimeSpan RefreshAge = TimeSpan.FromHours(1);

    /// <summary>
    /// Anyone can send a token, so this bounds both the calls to the issuer and the lines in the log.
    /// </summary>
    private static readonly TimeSpan PauseBetweenFetches = TimeSpan.FromSeconds(2);

    private readonly HttpClient http = IssuerClient.Create(settings.TlsAuthority);
    private readonly Lock fetchLock = new();
    private Task<Fetch>? latestFetch;
    private volatile Fetch? lastSuccess;

    /// <summary>The keys at hand, which go on serving while the issuer is down.</summary>
    public async Task<OpenIdConnectConfiguration> KnownAsync(CancellationToken cancel)
    {
        if (lastSuccess is not { Published: { } published } known)
            return await LatestAsync(cancel);

        if (AgeOf(known) > RefreshAge)
            _ = StartOrJoinFetch();
        return published;
    }

    /// <summary>The keys as they are now. Throws UNAVAILABLE if the issuer does not give them.</summary>
    public async Task<OpenIdConnectConfiguration> LatestAsync(CancellationToken cancel)
    {
        const string Failure = "the token's issuer cannot be reached to check it; the server's log has the cause";

        var fetch = await StartOrJoinFetch().WaitAsync(cancel);
        return fetch.Published ?? throw Errors.Of(StatusCode.Unavailable, Failure);
    }

    public void Dispose() => http.Dispose();

    [LoggerMessage(LogLevel.Error, "Cannot get the keys of Ica__JwtIssuer from {Address}")]
    private static partial void LogFailure(ILogger logger, Exception error, string address);

    private Task<Fetch> StartOrJoinFetch()
    {
        lock (fetchLock)
        {
            var isOutdated = latestFetch is { IsCompleted: true } && AgeOf(latestFetch.Result) > PauseBetweenFetches;
            if (latestFetch is null || isOutdated)
                latestFetch = FetchAsync();
            return latestFetch;
        }
    }

    private async Task<Fetch> FetchAsync()
    {
        var issuer = settings.JwtIssuer!;
        var address = $"{issuer.TrimEnd('/')}/.well-known/openid-configuration";
        var documents = new HttpDocumentRetriever(http) { RequireHttps = !new Uri(issuer).IsLoopback };
        try
        {
            var published = await OpenIdConnectConfigurationRetriever.GetAsync(address, documents, default);
            if (published.SigningKeys.Count == 0)
                throw new InvalidDataException("The issuer publishes no signing key.");

            lastSuccess = new Fetch(published, clock.GetTimestamp());
            return lastSuccess;
        }
        catch (Exception error)
        {
            LogFailure(logger, error, address);
            return new Fetch(Published: null, clock.GetTimestamp());
        }
    }

    private TimeSpan AgeOf(Fetch fetch) => clock.GetElapsedTime(fetch.EndedAt);

    /// <summary>One attempt. <paramref name="Published"/> is null if it failed.</summary>
    private sealed record Fetch(OpenIdConnectConfiguration? Published, long EndedAt);
}
