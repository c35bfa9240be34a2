using System.Net;
using Ica.Core;

namespace Ica.Hosting;

/// <summary>Rejects bad settings at start-up, naming the variable to fix.</summary>
internal static class SettingsValidation
{
    private const int ShortestKey = 16;

    public static void Validate(this Settings settings, bool servesCalls = true)
    {
        CheckHost(settings, servesCalls);
        CheckPorts(settings);
        CheckCapacityAndTimes(settings);
        CheckKeys(settings);
        CheckJwt(settings);
        CheckPortal(settings);
        CheckTelemetry(settings);
        CheckTls(settings);
        CheckServiceAddresses(settings);
    }

    private static void CheckHost(Settings settings, bool servesCalls)
    {
        if (!IPAddress.TryParse(settings.Host, out var address))
            throw new InputException("Ica__Host", "must be an IP address, such as 127.0.0.1 or 0.0.0.0");

        var isExposed = servesCalls && !IPAddress.IsLoopback(address);
        Require.That(
            !isExposed || settings.RequiresAuthentication || settings.AllowUnauthenticated,
            "Ica__Host",
            "listening beyond loopback needs Ica__ServiceKey, Ica__AuctioneerKey or Ica__JwtIssuer, "
                + "or else Ica__AllowUnauthenticated=true"
        );
    }

    private static void CheckPorts(Settings settings)
    {
        Require.InRange(settings.Port, 0, IPEndPoint.MaxPort, "Ica__Port");
        CheckOptionalPort(settings.HttpPort, "Ica__HttpPort");
        CheckOptionalPort(settings.MetricsPort, "Ica__MetricsPort");
        CheckOptionalPort(settings.ProbePort, "Ica__ProbePort");
    }

    private static void CheckCapacityAndTimes(Settings settings)
    {
        Require.InRange(settings.CallsPerSecond, least: 1, most: 1_000_000, "Ica__CallsPerSecond");
        Require.InRange(settings.Workers, least: 1, most: 1024, "Ica__Workers");
        Require.InRange(settings.QueueLength, least: 0, most: 10_000, "Ica__QueueLength");
        Require.InRange(settings.DrainSeconds, least: 0, most: 600, "Ica__DrainSeconds");
        Require.InRange(settings.DnsRefreshSeconds, least: 1, most: 3600, "Ica__DnsRefreshSeconds");
        Require.InRange(settings.ParallelCalls, least: 1, most: 10_000, "Ica__ParallelCalls");
        Require.InRange(settings.RunningAuctions, least: 1, most: 10_000, "Ica__RunningAuctions");
        Require.InRange(settings.LeaseSeconds, least: 1, most: 3600, "Ica__LeaseSeconds");
    }

    private static void CheckKeys(Settings settings)
    {
        CheckOptionalKey(settings.ServiceKey, "Ica__ServiceKey");
        CheckOptionalKey(settings.AuctioneerKey, "Ica__AuctioneerKey");
        CheckOptionalKey(settings.PortalKey, "Ica__PortalKey");
        CheckOptionalKey(settings.ObserverKey, "Ica__ObserverKey");

        if (settings.AuctioneerKey is not null && settings.AuctioneerKey == settings.ServiceKey)
            throw new InputException("Ica__AuctioneerKey", "must differ from Ica__ServiceKey");
        if (settings.ObserverKey is { } key && (key == settings.ServiceKey || key == settings.AuctioneerKey))
            throw new InputException("Ica__ObserverKey", "must differ from Ica__ServiceKey and Ica__AuctioneerKey");
    }

    private static void CheckJwt(Settings settings)
    {
        var isPaired = BothOrNeither(settings.JwtIssuer, settings.JwtAudience);
        Require.That(isPaired, "Ica__JwtAudience", "and Ica__JwtIssuer must be set together");

        if (settings.JwtIssuer is not null)
            Require.That(IsHttpsOrLoopback(settings.JwtIssuer), "Ica__JwtIssuer", "must be an https URL");

        CheckOptionalClaim(settings.JwtRoleClaim, "Ica__JwtRoleClaim", example: "realm_access.roles");
        CheckOptionalClaim(settings.JwtOrganisationClaim, "Ica__JwtOrganisationClaim", example: "org_id");
        Require.That(
            settings.JwtObserverRole != settings.JwtRole,
            "Ica__JwtObserverRole",
            "must differ from Ica__JwtRole"
        );

        if (settings.JwtOrganisationClaim is not null)
            Require.That(settings.JwtIssuer is not null, "Ica__JwtOrganisationClaim", "needs Ica__JwtIssuer");
    }

    private static void CheckPortal(Settings settings)
    {
        if (settings.PublicAddress is { } address)
            Require.That(
                IsSite(address),
                "Ica__PublicAddress",
                "must be a URL with no path, as in https://example.com"
            );

        if (settings.PortalClientId is not null)
            Require.That(settings.JwtIssuer is not null, "Ica__PortalClientId", "needs Ica__JwtIssuer");
        if ((settings.PortalClientSecret ?? settings.PortalScopes) is not null)
            Require.That(
                settings.PortalClientId is not null,
                "Ica__PortalClientId",
                "is needed with a secret or scopes"
            );
    }

    private static void CheckOptionalClaim(string? path, string variable, string example)
    {
        if (path is null)
            return;

        var hasEveryName = path.Split('.').All(name => name.Length > 0 && name == name.Trim());
        Require.That(hasEveryName, variable, $"must be a claim's name or path, as in {example}");
    }

    private static void CheckTelemetry(Settings settings)
    {
        if (settings.OtlpEndpoint is { } endpoint)
            Require.That(Uri.TryCreate(endpoint, UriKind.Absolute, out _), "Ica__OtlpEndpoint", "must be a URL");
    }

    private static void CheckTls(Settings settings)
    {
        var isPaired = BothOrNeither(settings.TlsCertificate, settings.TlsKey);
        Require.That(isPaired, "Ica__TlsKey", "and Ica__TlsCertificate must be set together");

        CheckOptionalFile(settings.TlsCertificate, "Ica__TlsCertificate");
        CheckOptionalFile(settings.TlsKey, "Ica__TlsKey");
        CheckOptionalFile(settings.TlsAuthority, "Ica__TlsAuthority");
    }

    private static void CheckServiceAddresses(Settings settings)
    {
        CheckOptionalAddress(settings.OrchestratorAddress, "Ica__OrchestratorAddress");
        CheckOptionalAddress(settings.ValuationAddress, "Ica__ValuationAddress");
        CheckOptionalAddress(settings.TrainerAddress, "Ica__TrainerAddress");
        CheckOptionalAddress(settings.SolverAddress, "Ica__SolverAddress");
    }

    private static void CheckOptionalPort(int? port, string variable)
    {
        if (port is not null)
            Require.InRange(port.Value, 1, IPEndPoint.MaxPort, variable);
    }

    private static void CheckOptionalKey(string? key, string variable)
    {
        if (key is not null)
            Require.That(key.Length >= ShortestKey, variable, $"must have at least {ShortestKey} characters");
    }

    private static void CheckOptionalFile(string? path, string variable)
    {
        if (path is not null)
            Require.That(File.Exists(path), variable, $"there is no file {path}");
    }

    private static void CheckOptionalAddress(string? address, string variable)
    {
        if (address is not null)
            Channels.Parse(address, variable);
    }

    private static bool BothOrNeither(string? first, string? second) => (first is null) == (second is null);

    private static bool IsSite(string url) =>
        Uri.TryCreate(url, UriKind.Absolute, out var uri)
        && uri is { Scheme: "http" or "https", UserInfo: "", PathAndQuery: "/", Fragment: "" };

    private static bool IsHttpsOrLoopback(string url) =>
        Uri.TryCreate(url, UriKind.Absolute, out var uri) && (uri.Scheme == "https" || uri.IsLoopback);
}
