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

/// <summary>Looks a bidder's token up by its hash on every call, so a reissue takes effect at once on all replicas.</summary>
internal sealed class BidderAuthenticator(IAuctionStore store) : IAuthenticator
{
    public async Task<Caller?> AuthenticateAsync(string token, CancellationToken cancel)
    {
        if (!token.StartsWith(Auctioneer.TokenPrefix, StringComparison.Ordinal))
            return null;
        var hash = Auctioneer.HashOf(token);
        return await store.FindTokenAsync(hash, cancel) is var (id, bidder) ? new BidderCaller(id, bidder, hash) : null;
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
        ConfigurationManager = new ConfigurationManager<OpenIdConnectConfiguration>(
            $"{settings.JwtIssuer!.TrimEnd('/')}/.well-known/openid-configuration",
            new OpenIdConnectConfigurationRetriever(),
            new HttpDocumentRetriever { RequireHttps = !new Uri(settings.JwtIssuer).IsLoopback }
        ),
    };

    public async Task<Caller?> AuthenticateAsync(string token, CancellationToken cancel)
    {
        if (
            !handler.CanReadToken(token)
            || await handler.ValidateTokenAsync(token, rules) is not { IsValid: true, ClaimsIdentity: var identity }
        )
            return null;
        var granted = identity
            .Claims.Where(claim => claim.Type is "role" or "roles" or "groups" or "scope" or "scp")
            .SelectMany(claim => claim.Type is "scope" or "scp" ? claim.Value.Split(' ') : [claim.Value]);
        return new(
            granted.Contains(settings.JwtRole) ? Role.Auctioneer : Role.Anyone,
            $"subject {identity.FindFirst("sub")?.Value}"
        );
    }
}
