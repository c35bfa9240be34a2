using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text.Json.Nodes;
using Ica.Hosting;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.Logging;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;

namespace Ica.Tests.Support;

/// <summary>An OpenID provider on loopback, which publishes one key and signs tokens.</summary>
internal sealed class IdentityProvider : IAsyncDisposable
{
    public const string Audience = "ica";

    private const int KeyBits = 2048;

    // Making a key is slow, so all providers share these.
    private static readonly RsaSecurityKey FirstKey = NewKey("first");
    private static readonly RsaSecurityKey SecondKey = NewKey("second");

    private readonly WebApplication site;
    private RsaSecurityKey currentKey = FirstKey;
    private int discoveries;

    private IdentityProvider(SelfSignedCertificate certificate, string host)
    {
        var port = Child.FreePort();
        var scheme = certificate is null ? "http" : "https";
        Issuer = $"{scheme}://{host}:{port}";

        var builder = WebApplication.CreateSlimBuilder();
        builder.Logging.ClearProviders();
        builder.WebHost.ConfigureKestrel(kestrel =>
            kestrel.Listen(IPAddress.Loopback, port, listener => Secure(listener, certificate))
        );

        site = builder.Build();
        site.MapGet("/.well-known/openid-configuration", Discover);
        site.MapGet("/keys", () => new { keys = new[] { AsJsonWebKey(currentKey) } });

        SignIns = new CodeFlow(this);
        SignIns.Map(site);
    }

    public string Issuer { get; }

    public CodeFlow SignIns { get; }

    /// <summary>While set, the provider answers with HTTP 503.</summary>
    public bool IsDown { get; set; }

    /// <summary>How often a server has asked for the provider's description.</summary>
    public int Discoveries => discoveries;

    public static async Task<IdentityProvider> StartAsync(
        SelfSignedCertificate certificate = null,
        string host = "127.0.0.1"
    )
    {
        var provider = new IdentityProvider(certificate, host);
        await provider.site.StartAsync();
        return provider;
    }

    /// <summary>Makes a server take this provider's tokens.</summary>
    public Settings Configure(Settings settings) => settings with { JwtIssuer = Issuer, JwtAudience = Audience };

    public void RotateKey() => currentKey = SecondKey;

    public string Sign(Claims claims) => Token(claims, currentKey);

    /// <summary>The token names the published key, but was not signed with it.</summary>
    public string SignWithAnotherKey(Claims claims) => Token(claims, NewKey(currentKey.KeyId));

    public ValueTask DisposeAsync() => site.DisposeAsync();

    private static RsaSecurityKey NewKey(string id)
    {
        using var rsa = RSA.Create(KeyBits);
        return new RsaSecurityKey(rsa.ExportParameters(includePrivateParameters: true)) { KeyId = id };
    }

    private static void Secure(ListenOptions listener, SelfSignedCertificate certificate)
    {
        if (certificate is not null)
            listener.UseHttps(X509Certificate2.CreateFromPemFile(certificate.File, certificate.KeyFile));
    }

    private static Dictionary<string, string> AsJsonWebKey(RsaSecurityKey key) =>
        new()
        {
            ["kty"] = "RSA",
            ["kid"] = key.KeyId,
            ["n"] = Base64UrlEncoder.Encode(key.Parameters.Modulus),
            ["e"] = Base64UrlEncoder.Encode(key.Parameters.Exponent),
        };

    private IResult Discover()
    {
        Interlocked.Increment(ref discoveries);
        if (IsDown)
            return Results.StatusCode(StatusCodes.Status503ServiceUnavailable);

        var description = new
        {
            issuer = Issuer,
            jwks_uri = $"{Issuer}/keys",
            authorization_endpoint = $"{Issuer}/authorize",
            token_endpoint = $"{Issuer}/token",
        };
        return Results.Json(description);
    }

    private string Token(Claims claims, RsaSecurityKey key)
    {
        var payload = JsonNode.Parse(claims.Grants);
        payload["iss"] = claims.Issuer ?? Issuer;
        payload["sub"] = "someone";
        payload["aud"] = claims.Audience;
        payload["exp"] = claims.Expires.ToUnixTimeSeconds();

        var credentials = new SigningCredentials(key, SecurityAlgorithms.RsaSha256);
        return new JsonWebTokenHandler().CreateToken(payload.ToJsonString(), credentials);
    }

    /// <summary>By default, those of a valid token for an auctioneer.</summary>
    internal sealed record Claims
    {
        /// <summary>A JSON object with the claims that say what the holder may do.</summary>
        public string Grants { get; init; } = """{"roles": ["auctioneer"]}""";

        /// <summary>Null for the provider that signs.</summary>
        public string Issuer { get; init; }

        public string Audience { get; init; } = IdentityProvider.Audience;

        public DateTimeOffset Expires { get; init; } = DateTimeOffset.UtcNow.AddHours(1);
    }
}
