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
    /// <summary>Reads one URL, or several with commas between them. "dns:///name:port" means "http://name:port".</summary>
    public static Uri[] Parse(string addresses, string field) =>
        [
            .. addresses
                .Replace("dns:///", "http://", StringComparison.Ordinal)
                .Split(',', StringSplitOptions.TrimEntries)
                .Select(address =>
                    Uri.TryCreate(address, UriKind.Absolute, out var uri) && uri.Scheme is "http" or "https"
                        ? uri
                        : throw new InputException(
                            field,
                            $"{Require.Quote(address)} is not a URL such as http://127.0.0.1:5000"
                        )
                ),
        ];

    /// <param name="authority">A PEM file of certificate authorities to trust in place of the system's.</param>
    /// <param name="ownCertificate">A PEM file of the one certificate to accept, for a server that calls itself by an address that its certificate does not name.</param>
    public static GrpcChannel Open(
        string addresses,
        string? token,
        string? authority = null,
        int refreshSeconds = 15,
        string? ownCertificate = null
    )
    {
        var uris = Parse(addresses, "address");
        var options = new GrpcChannelOptions
        {
            HttpHandler = new HeaderHandler(token)
            {
                InnerHandler = Transport(authority, ownCertificate),
                Host = uris.Length == 1 ? uris[0].Authority : null,
            },
            DisposeHttpClient = true,
            Credentials = uris[0].Scheme == "https" ? ChannelCredentials.SecureSsl : ChannelCredentials.Insecure,
            MaxReceiveMessageSize = Limits.MessageBytes,
            InitialReconnectBackoff = TimeSpan.FromMilliseconds(100),
            MaxReconnectBackoff = TimeSpan.FromSeconds(2),
            DisableResolverServiceConfig = true,
        };
        if (uris is [{ HostNameType: not UriHostNameType.Dns } single])
            return GrpcChannel.ForAddress(single, options);

        options.ServiceConfig = new() { LoadBalancingConfigs = { new RoundRobinConfig() } };
        options.ServiceProvider = new ServiceCollection()
            .AddSingleton<ResolverFactory>(
                uris.Length == 1
                    ? new RefreshedDns(TimeSpan.FromSeconds(refreshSeconds))
                    : new StaticResolverFactory(_ => uris.Select(uri => new BalancerAddress(uri.IdnHost, uri.Port)))
            )
            .BuildServiceProvider();
        return GrpcChannel.ForAddress(
            $"{(uris.Length == 1 ? "dns" : "static")}:///{uris[0].Host}:{uris[0].Port}",
            options
        );
    }

    private static SocketsHttpHandler Transport(string? authority, string? ownCertificate)
    {
        var tls = new SslClientAuthenticationOptions();
        if (ownCertificate is not null)
        {
            using var own = X509Certificate2.CreateFromPem(File.ReadAllText(ownCertificate));
            var expected = own.RawData;
            tls.RemoteCertificateValidationCallback = (_, certificate, _, _) =>
                certificate is not null && certificate.GetRawCertData().SequenceEqual(expected);
        }
        else if (authority is not null)
        {
            tls.CertificateChainPolicy = new()
            {
                TrustMode = X509ChainTrustMode.CustomRootTrust,
                RevocationMode = X509RevocationMode.NoCheck,
            };
            tls.CertificateChainPolicy.CustomTrustStore.ImportFromPemFile(authority);
        }

        // Pings turn a frozen replica into an error, which is retried elsewhere.
        return new()
        {
            SslOptions = tls,
            UseProxy = false,
            EnableMultipleHttp2Connections = true,
            KeepAlivePingDelay = TimeSpan.FromSeconds(2),
            KeepAlivePingTimeout = TimeSpan.FromSeconds(5),
            KeepAlivePingPolicy = HttpKeepAlivePingPolicy.WithActiveRequests,
        };
    }

    private sealed class HeaderHandler(string? token) : DelegatingHandler
    {
        /// <summary>The balancer puts a replica's IP address in the URL, but its certificate holds the service's name.</summary>
        public string? Host { get; init; }

        protected override Task<HttpResponseMessage> SendAsync(
            HttpRequestMessage request,
            CancellationToken cancellationToken
        )
        {
            if (Host is not null)
                request.Headers.Host = Host;
            if (!string.IsNullOrEmpty(token))
                request.Headers.Authorization = new AuthenticationHeaderValue("Bearer", token);
            return base.SendAsync(request, cancellationToken);
        }
    }
}
