using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Ica.Hosting;

/// <summary>
/// The HTTP client for the issuer. It trusts the system's authorities as well as the configured ones, because a
/// cluster with a private authority may still sign its users in at a public provider.
/// </summary>
internal static class IssuerClient
{
    private const string ServerAuthenticationOid = "1.3.6.1.5.5.7.3.1";

    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(10);

    public static HttpClient Create(string? authoritiesFile)
    {
        var transport = new SocketsHttpHandler { ConnectTimeout = Timeout };
        if (authoritiesFile is not null)
            transport.SslOptions.RemoteCertificateValidationCallback = AlsoTrust(authoritiesFile);
        return new HttpClient(transport) { Timeout = Timeout };
    }

    private static RemoteCertificateValidationCallback AlsoTrust(string authoritiesFile)
    {
        var policy = Channels.TrustOnly(authoritiesFile);
        policy.ApplicationPolicy.Add(new Oid(ServerAuthenticationOid));

        return (_, certificate, presented, errors) =>
            errors switch
            {
                SslPolicyErrors.None => true,
                SslPolicyErrors.RemoteCertificateChainErrors => Satisfies(policy, certificate!, presented!),
                _ => false,
            };
    }

    private static bool Satisfies(X509ChainPolicy policy, X509Certificate certificate, X509Chain presented)
    {
        using var chain = new X509Chain { ChainPolicy = policy.Clone() };
        chain.ChainPolicy.ExtraStore.AddRange(presented.ChainPolicy.ExtraStore);
        return chain.Build((X509Certificate2)certificate);
    }
}
