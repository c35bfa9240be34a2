using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Ica.Core;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace Ica.Hosting;

/// <summary>
/// A server's ports. There are several because without TLS a port speaks either HTTP/2 or HTTP/1.1, and Kubernetes'
/// gRPC probes use no TLS by default.
/// </summary>
internal sealed class Listeners(Settings settings, ClientPings pings)
{
    /// <summary>Room for what gRPC puts around a message.</summary>
    private const int FramingBytes = 1024;

    private const int MostCallsPerConnection = 1000;

    private ListenOptions? grpcListener;

    /// <summary>Where this process reaches its own gRPC port. Known once the server has started.</summary>
    public string GrpcAddress
    {
        get
        {
            var scheme = settings.TlsCertificate is null ? "http" : "https";
            return $"{scheme}://{Reachable(grpcListener!.IPEndPoint!)}";
        }
    }

    /// <summary>Where this machine reaches a listener. One that is bound to every address is on loopback too.</summary>
    public static IPEndPoint Reachable(IPEndPoint bound)
    {
        var isEveryAddress = bound.Address.Equals(IPAddress.Any) || bound.Address.Equals(IPAddress.IPv6Any);
        return isEveryAddress ? new IPEndPoint(IPAddress.Loopback, bound.Port) : bound;
    }

    public void Configure(KestrelServerOptions kestrel)
    {
        kestrel.AddServerHeader = false;
        kestrel.Limits.MaxRequestBodySize = Limits.MessageBytes + FramingBytes;
        kestrel.Limits.Http2.MaxStreamsPerConnection = MostCallsPerConnection;
        kestrel.Limits.Http2.KeepAlivePingDelay = pings.Delay;
        kestrel.Limits.Http2.KeepAlivePingTimeout = pings.Patience;

        var address = IPAddress.Parse(settings.Host);
        kestrel.Listen(address, settings.Port, ServeGrpc);
        if (settings.HttpPort is { } httpPort)
            kestrel.Listen(address, httpPort, ServeHttp);
        if (settings.MetricsPort is { } metricsPort)
            kestrel.Listen(address, metricsPort, listener => listener.Protocols = HttpProtocols.Http1);
        if (settings.ProbePort is { } probePort)
            kestrel.Listen(address, probePort, listener => listener.Protocols = HttpProtocols.Http2);
    }

    private void ServeGrpc(ListenOptions listener)
    {
        grpcListener = listener;
        listener.Protocols = HttpProtocols.Http2;
        UseTlsIfConfigured(listener);
    }

    private void ServeHttp(ListenOptions listener)
    {
        listener.Protocols = HttpProtocols.Http1;
        UseTlsIfConfigured(listener);
    }

    private void UseTlsIfConfigured(ListenOptions listener)
    {
        if (settings.TlsCertificate is null)
            return;

        try
        {
            var chain = new X509Certificate2Collection();
            chain.ImportFromPemFile(settings.TlsCertificate);
            var certificate = X509Certificate2.CreateFromPemFile(settings.TlsCertificate, settings.TlsKey);
            listener.UseHttps(certificate, https => https.ServerCertificateChain = chain);
        }
        catch (Exception error) when (error is CryptographicException or ArgumentException)
        {
            throw new InputException(
                "Ica__TlsCertificate",
                $"and Ica__TlsKey must be a matching pair of PEM files: {error.Message}"
            );
        }
    }
}
