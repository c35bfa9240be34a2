using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Ica.Tests.Support;

/// <summary>The files of a certificate and of its key.</summary>
internal sealed record SelfSignedCertificate(string File, string KeyFile)
{
    /// <summary>The settings of a service that presents this certificate, and trusts it in others.</summary>
    public string[] ServiceSettings => [$"TlsCertificate={File}", $"TlsKey={KeyFile}", $"TlsAuthority={File}"];

    /// <summary>Writes a certificate for 127.0.0.1 and the given names.</summary>
    public static SelfSignedCertificate Write(Scratch scratch, params string[] hosts)
    {
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Loopback);
        foreach (var host in hosts)
            names.AddDnsName(host);

        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest("CN=test", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(names.Build());

        var now = DateTimeOffset.UtcNow;
        using var certificate = request.CreateSelfSigned(notBefore: now.AddDays(-1), notAfter: now.AddDays(1));

        var file = scratch.Write("tls.crt", certificate.ExportCertificatePem());
        var keyFile = scratch.Write("tls.key", key.ExportPkcs8PrivateKeyPem());
        return new SelfSignedCertificate(file, keyFile);
    }
}
