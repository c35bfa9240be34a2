using System.Net.Http.Headers;
using System.Net.Security;
using System.Security.Cryptography.X509Certificates;
using Grpc.Core;
using Grpc.Net.Client;
using Grpc.Net.Client.Balancer;
using Grpc.Net.Client.Configuration;
using Ica.Core;
using Microsoft.Extensions.DependencyInjection;

namespace Ica.Hosting;

/// <summary>Opens channels that balance each call over all replicas behind a name or in a list.</summary>
internal static class Channels
{
    public const int DefaultDnsRefreshSeconds = 15;

    private static readonly TimeSpan FirstReconnectDelay = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan LongestReconnectDelay = TimeSpan.FromSeconds(2);

    // Pings turn a frozen replica into an error, which is retried elsewhere.
    private static readonly TimeSpan PingDelay = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan PingTimeout = TimeSpan.FromSeconds(5);

    /// <summary>Pings start only after the TLS handshake, which a frozen replica never finishes.</summary>
    private static readonly TimeSpan ConnectTimeout = PingDelay + PingTimeout;

    /// <summary>
    /// Reads one URL, or several with commas between them. "dns:///name:port" means "http://name:port".
    /// </summary>
    public static Uri[] Parse(string addresses, string field)
    {
        var urls = addresses.Replace("dns:///", "http://", StringComparison.Ordinal);
        return [.. urls.Split(',', StringSplitOptions.TrimEntries).Select(url => ParseUrl(url, field))];
    }

    /// <summary>Whether a key or token fits in a header: printable ASCII without spaces.</summary>
    public static bool CanCarry(string token) => token.All(character => character is > ' ' and <= '~');

    /// <param name="authority">A PEM file of certificate authorities to trust in place of the system's.</param>
    /// <param name="ownCertificate">
    /// A PEM file of the one certificate to accept, for a server that calls itself by an address that its certificate
    /// does not name.
    /// </param>
    public static GrpcChannel Open(
        string addresses,
        string? token,
        string? authority = null,
        int refreshSeconds = DefaultDnsRefreshSeconds,
        string? ownCertificate = null
    )
    {
        var uris = Parse(addresses, "address");
        var first = uris[0];
        var options = ChannelOptions(uris, token, TlsOptions(authority, ownCertificate));

        if (uris.Length > 1)
        {
            var replicas = uris.Select(uri => new BalancerAddress(uri.IdnHost, uri.Port));
            return OpenBalanced(first, new StaticResolverFactory(_ => replicas), options);
        }

        if (first.HostNameType == UriHostNameType.Dns)
            return OpenBalanced(first, new RefreshedDns(TimeSpan.FromSeconds(refreshSeconds)), options);

        return GrpcChannel.ForAddress(first, options);
    }

    private static Uri ParseUrl(string url, string field)
    {
        if (Uri.TryCreate(url, UriKind.Absolute, out var uri) && uri.Scheme is "http" or "https")
            return uri;
        throw new InputException(field, $"{Require.Quote(url)} is not a URL such as http://127.0.0.1:5000");
    }

    private static GrpcChannel OpenBalanced(Uri target, ResolverFactory resolver, GrpcChannelOptions options)
    {
        options.ServiceConfig = new() { LoadBalancingConfigs = { new RoundRobinConfig() } };
        options.ServiceProvider = new ServiceCollection().AddSingleton(resolver).BuildServiceProvider();
        return GrpcChannel.ForAddress($"{resolver.Name}:///{target.Host}:{target.Port}", options);
    }

    private static GrpcChannelOptions ChannelOptions(Uri[] uris, string? token, SslClientAuthenticationOptions tls)
    {
        var serviceName = uris.Length == 1 ? uris[0].Authority : null;
        var transport = new SilentReplicaHandler { InnerHandler = Transport(tls) };
        return new GrpcChannelOptions
        {
            HttpHandler = new HeaderHandler(token, serviceName) { InnerHandler = transport },
            DisposeHttpClient = true,
            Credentials = uris[0].Scheme == "https" ? ChannelCredentials.SecureSsl : ChannelCredentials.Insecure,
            MaxReceiveMessageSize = Limits.MessageBytes,
            InitialReconnectBackoff = FirstReconnectDelay,
            MaxReconnectBackoff = LongestReconnectDelay,
            DisableResolverServiceConfig = true,
        };
    }

    private static SocketsHttpHandler Transport(SslClientAuthenticationOptions tls) =>
        new()
        {
            SslOptions = tls,
            UseProxy = false,
            ConnectTimeout = ConnectTimeout,
            EnableMultipleHttp2Connections = true,
            KeepAlivePingDelay = PingDelay,
            KeepAlivePingTimeout = PingTimeout,
            KeepAlivePingPolicy = HttpKeepAlivePingPolicy.WithActiveRequests,
        };

    private static SslClientAuthenticationOptions TlsOptions(string? authority, string? ownCertificate)
    {
        var tls = new SslClientAuthenticationOptions();
        if (ownCertificate is not null)
            tls.RemoteCertificateValidationCallback = AcceptOnly(ownCertificate);
        else if (authority is not null)
            tls.CertificateChainPolicy = TrustOnly(authority);
        return tls;
    }

    private static RemoteCertificateValidationCallback AcceptOnly(string certificateFile)
    {
        using var certificate = X509Certificate2.CreateFromPem(File.ReadAllText(certificateFile));
        var expected = certificate.RawData;
        return (_, presented, _, _) => presented is not null && presented.GetRawCertData().SequenceEqual(expected);
    }

    public static X509ChainPolicy TrustOnly(string authoritiesFile)
    {
        var policy = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
        };
        policy.CustomTrustStore.ImportFromPemFile(authoritiesFile);
        return policy;
    }

    /// <summary>Adds the token and the service's name to each request.</summary>
    private sealed class HeaderHandler(string? token, string? serviceName) : DelegatingHandler
    {
        protected override Task<HttpResponseMessage> SendAsync(
            HttpRequestMessage request,
            CancellationToken cancellationToken
        )
        {
            // The balancer puts a replica's IP address in the URL, but its certificate holds the service's name.
            if (serviceName is not null)
                request.Headers.Host = serviceName;
            if (!string.IsNullOrEmpty(token))
                request.Headers.Authorization = new AuthenticationHeaderValue("Bearer", token);

            return base.SendAsync(request, cancellationToken);
        }
    }
}
