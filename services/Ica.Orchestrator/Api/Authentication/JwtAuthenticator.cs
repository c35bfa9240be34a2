using Grpc.Core;
using Ica.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Protocols.OpenIdConnect;
using Microsoft.IdentityModel.Tokens;

namespace Ica.Orchestrator.Api;

/// <summary>Takes an auctioneer's or observer's JWT from an OpenID Connect provider.</summary>
internal sealed partial class JwtAuthenticator : IAuthenticator
{
    /// <summary>How far the issuer's clock may differ from ours.</summary>
    private static readonly TimeSpan ClockSkew = TimeSpan.FromMinutes(1);

    private readonly JsonWebTokenHandler handler = new();
    private readonly Settings settings;
    private readonly IssuerKeys keys;
    private readonly TimeProvider clock;

    public JwtAuthenticator(Settings settings, IssuerKeys keys, TimeProvider clock, ILogger<JwtAuthenticator> logger)
    {
        this.settings = settings;
        this.keys = keys;
        this.clock = clock;

        if (settings.JwtRoleClaim is null)
            WarnOfScopes(logger, settings.JwtRole);
    }

    public async Task<Caller?> AuthenticateAsync(string token, CancellationToken cancel)
    {
        if (!handler.CanReadToken(token))
            return null;

        var validation = await ValidateAsync(token, await keys.KnownAsync(cancel));
        var mayHaveNewKey = validation.Exception is SecurityTokenInvalidSignatureException;
        if (mayHaveNewKey)
            validation = await ValidateAsync(token, await keys.LatestAsync(cancel));

        return validation.IsValid ? CallerOf((JsonWebToken)validation.SecurityToken) : null;
    }

    [LoggerMessage(
        LogLevel.Warning,
        "Ica__JwtRoleClaim is not set, so a token with the scope {Role} can read all bids, and some issuers grant "
            + "any scope that a client asks for. Set it to the claim that holds roles, such as realm_access.roles"
    )]
    private static partial void WarnOfScopes(ILogger logger, string role);

    private Task<TokenValidationResult> ValidateAsync(string token, OpenIdConnectConfiguration published)
    {
        var rules = new TokenValidationParameters
        {
            // The issuer's own spelling of its name may differ from the setting, as by a final slash.
            ValidIssuers = [settings.JwtIssuer, published.Issuer],
            ValidAudience = settings.JwtAudience,
            IssuerSigningKeys = published.SigningKeys,
            ClockSkew = ClockSkew,
        };
        return handler.ValidateTokenAsync(token, rules);
    }

    private JwtCaller CallerOf(JsonWebToken token)
    {
        return new JwtCaller(RoleOf(token), $"subject {token.Subject}", token.ValidTo, clock)
        {
            Name = JwtClaims.Name(token),
            Subject = token.Subject,
            Organisation = OrganisationOf(token),
        };
    }

    private Role RoleOf(JsonWebToken token)
    {
        var roles = JwtClaims.Roles(token, settings.JwtRoleClaim);
        if (roles.Contains(settings.JwtRole))
            return Role.Auctioneer;

        var isObserver = settings.JwtObserverRole is { } observer && roles.Contains(observer);
        return isObserver ? Role.Observer : Role.Anyone;
    }

    /// <summary>A token without one is refused, so that a misspelt claim cannot put all customers together.</summary>
    private string? OrganisationOf(JsonWebToken token)
    {
        if (settings.JwtOrganisationClaim is not { } claim)
            return null;

        var named = JwtClaims.Organisations(token, claim);
        if (named is [var only] && !only.Any(char.IsControl))
            return only;

        throw Errors.Of(
            StatusCode.PermissionDenied,
            $"the token must name exactly one organisation in the claim {claim}"
        );
    }

    private sealed record JwtCaller(Role Role, string Id, DateTime Expiry, TimeProvider Clock)
        : TemporaryCaller(Role, Id)
    {
        public override Task RequireValidTokenAsync(CancellationToken cancel)
        {
            var sinceExpiry = Clock.GetUtcNow().UtcDateTime - Expiry;
            if (sinceExpiry > ClockSkew)
                throw Errors.Of(StatusCode.Unauthenticated, "the token has expired; call again with a new one");
            return Task.CompletedTask;
        }
    }
}
