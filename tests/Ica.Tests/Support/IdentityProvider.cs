using System.Security.Cryptography;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;

namespace Ica.Tests.Support;

/// <summary>An OpenID provider on loopback, which publishes one key and signs tokens.</summary>
internal sealed class IdentityProvider : IAsyncDisposable
{
    private const int KeyBits = 2048;
    private const string KeyId = "1";

    private readonly RSA publishedKey = RSA.Create(KeyBits);
    private readonly RSA otherKey = RSA.Create(KeyBits);
    private readonly WebApplication site;

    private IdentityProvider()
    {
        var builder = WebApplication.CreateSlimBuilder();
        builder.Logging.ClearProviders();
        builder.WebHost.UseUrls(Issuer);

        var keySet = new { keys = new[] { AsJsonWebKey(publishedKey) } };
        site = builder.Build();
        site.MapGet("/.well-known/openid-configuration", () => new { issuer = Issuer, jwks_uri = $"{Issuer}/keys" });
        site.MapGet("/keys", () => keySet);
    }

    public string Issuer { get; } = $"http://127.0.0.1:{Child.FreePort()}";

    public static async Task<IdentityProvider> StartAsync()
    {
        var provider = new IdentityProvider();
        await provider.site.StartAsync();
        return provider;
    }

    public string Sign(Claims claims) => Token(claims, publishedKey);

    /// <summary>The token names the published key, but was not signed with it.</summary>
    public string SignWithAnotherKey(Claims claims) => Token(claims, otherKey);

    public async ValueTask DisposeAsync()
    {
        await site.DisposeAsync();
        publishedKey.Dispose();
        otherKey.Dispose();
    }

    private static Dictionary<string, string> AsJsonWebKey(RSA key)
    {
        var parameters = key.ExportParameters(includePrivateParameters: false);
        return new()
        {
            ["kty"] = "RSA",
            ["kid"] = KeyId,
            ["n"] = Base64UrlEncoder.Encode(parameters.Modulus),
            ["e"] = Base64UrlEncoder.Encode(parameters.Exponent),
        };
    }

    private string Token(Claims claims, RSA key)
    {
        var descriptor = new SecurityTokenDescriptor
        {
            Issuer = Issuer,
            Audience = claims.Audience,
            NotBefore = DateTime.UtcNow.AddHours(-2),
            Expires = claims.Expires,
            Claims = new Dictionary<string, object> { ["sub"] = "someone", ["roles"] = new[] { claims.Role } },
            SigningCredentials = new(new RsaSecurityKey(key) { KeyId = KeyId }, SecurityAlgorithms.RsaSha256),
        };
        return new JsonWebTokenHandler().CreateToken(descriptor);
    }

    internal sealed record Claims(string Audience, string Role, DateTime Expires);
}
