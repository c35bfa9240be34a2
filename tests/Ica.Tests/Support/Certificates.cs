using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Ica.Tests.Support;

internal static class Certificates
{
    /// <summary>Writes a self-signed certificate for 127.0.0.1 and the given names, and its key.</summary>
    public static (string Certificate, string Key) Write(Scratch scratch, params string[] hosts)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var (request, names) = (
            new CertificateRequest("CN=test", key, HashAlgorithmName.SHA256),
            new SubjectAlternativeNameBuilder()
        );
        names.AddIpAddress(IPAddress.Loopback);
        foreach (var host in hosts)
            names.AddDnsName(host);
        request.CertificateExtensions.Add(names.Build());
        using var certificate = request.CreateSelfSigned(
            DateTimeOffset.UtcNow.AddDays(-1),
            DateTimeOffset.UtcNow.AddDays(1)
        );
        return (
            scratch.Write("tls.crt", certificate.ExportCertificatePem()),
            scratch.Write("tls.key", key.ExportPkcs8PrivateKeyPem())
        );
    }
}
