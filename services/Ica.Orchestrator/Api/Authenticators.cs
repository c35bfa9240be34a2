using System.Security.Claims;
using Ica.Hosting;
using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Storage;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Protocols;
using Microsoft.IdentityModel.Protocols.OpenIdConnect;
using Microsoft.IdentityModel.Tokens;

namespace Ica.Orchestrator.Api;

internal sealed record BidderCaller(string AuctionId, int Bidder, byte[] TokenHash)
    : Caller(Role.Bidder, $"bidder {AuctionId}/{Bidder}");

/// <summary>
/// Looks a bidder's token up by its hash on every call, so a reissue takes effect at once on all replicas.
/// </summary>
internal sealed class BidderAuthenticator(IAuctionStore store) : IAuthenticator
{
    public async Task<Caller?> AuthenticateAsync(string token, CancellationToken cancel)
    {
        if (!token.StartsWith(Tokens.Prefix, StringComparison.Ordinal))
            return null;

        var hash = Tokens.HashOf(token);
        var found = await store.FindTokenAsync(hash, cancel);
        return found is { } holder ? new BidderCaller(holder.AuctionId, holder.Bidder, hash) : null;
    }
}

/// <summary>Takes an auctioneer's JWT from an OpenID Connect provider, whose keys it fetches and refreshes.</summary>
internal sealed class JwtAuthenticator(Settings settings) : IAuthenticator
{
    private readonly JsonWebTokenHandler handler = new();

    private readonly TokenValidationParameters rules = new()
    {
        ValidIssuer = settings.JwtIssuer,
        ValidAudience = settings.JwtAudience,
        ClockSkew = TimeSpan.FromMinutes(1),
        ConfigurationManager = DiscoverProvider(settings.JwtIssuer!),
    };

    public async Task<Caller?> AuthenticateAsync(string token, CancellationToken cancel)
    {
        if (!handler.CanReadToken(token))
            return null;

        var validation = await handler.ValidateTokenAsync(token, rules);
        if (!validation.IsValid)
            return null;

        var identity = validation.ClaimsIdentity;
        var isAuctioneer = identity.Claims.SelectMany(RolesGrantedBy).Contains(settings.JwtRole);
        var subject = identity.FindFirst("sub")?.Value;
        return new Caller(isAuctioneer ? Role.Auctioneer : Role.Anyone, $"subject {subject}");
    }

    private static ConfigurationManager<OpenIdConnectConfiguration> DiscoverProvider(string issuer)
    {
        var address = $"{issuer.TrimEnd('/')}/.well-known/openid-configuration";
        var documents = new HttpDocumentRetriever { RequireHttps = !new Uri(issuer).IsLoopback };
        return new(address, new OpenIdConnectConfigurationRetriever(), documents);
    }

    /// <summary>Providers differ in the claim that they use. Scopes come as one list with spaces.</summary>
    private static string[] RolesGrantedBy(Claim claim) =>
        claim.Type switch
        {
            "role" or "roles" or "groups" => [claim.Value],
            "scope" or "scp" => claim.Value.Split(' '),
            _ => [],
        };
}
