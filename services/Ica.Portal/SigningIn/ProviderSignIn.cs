using Grpc.Core;
using Ica.Hosting;
using Ica.Portal.Calls;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.Cookies;
using Microsoft.AspNetCore.Authentication.OpenIdConnect;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Microsoft.IdentityModel.Protocols.OpenIdConnect;

namespace Ica.Portal.SigningIn;

/// <summary>
/// Sign-in by OpenID Connect: the code flow with PKCE. The access token takes the place of a key, so the orchestrator
/// alone decides what its holder may do.
/// </summary>
internal sealed partial class ProviderSignIn(
    Settings settings,
    OrchestratorLink orchestrator,
    TokenCookies cookies,
    ILogger<ProviderSignIn> logger
) : OpenIdConnectEvents
{
    public bool IsOffered => settings.PortalClientId is not null;

    public static void Register(IServiceCollection services, Settings settings)
    {
        services.AddSingleton<ProviderSignIn>();
        if (settings.PortalClientId is null)
            return;

        // The handler needs a second scheme to sign in to, though TicketReceived never lets it.
        services.AddAuthentication().AddCookie().AddOpenIdConnect(options => Configure(options, settings));
    }

    /// <summary>Sends the browser to the provider. A link must lead here: forms may only reach this site.</summary>
    /// <param name="then">The page to show afterwards.</param>
    public async Task StartAsync(HttpContext http, string then)
    {
        try
        {
            await http.ChallengeAsync(OpenIdConnectDefaults.AuthenticationScheme, new() { RedirectUri = then });
        }
        catch (Exception error) when (error is InvalidOperationException or HttpRequestException)
        {
            LogUnreachable(logger, error);
            http.Response.Redirect(SignInPath(ProviderFailure.Unreachable, then));
        }
    }

    public override async Task TicketReceived(TicketReceivedContext context)
    {
        var token = context.Properties!.GetTokenValue(OpenIdConnectParameterNames.AccessToken)!;
        var failure = await CheckAsync(token, context.HttpContext);
        if (failure is null)
            cookies.Keep(context.HttpContext, TokenCookie.Auctioneer, token);

        context.Response.Redirect(failure is null ? context.ReturnUri! : SignInPath(failure.Value, context.ReturnUri));
        context.HandleResponse();
    }

    public override Task RemoteFailure(RemoteFailureContext context)
    {
        context.Response.Redirect(SignInPath(ProviderFailure.Unfinished, context.Properties?.RedirectUri));
        context.HandleResponse();
        return Task.CompletedTask;
    }

    private static void Configure(OpenIdConnectOptions options, Settings settings)
    {
        options.EventsType = typeof(ProviderSignIn);
        options.SignInScheme = CookieAuthenticationDefaults.AuthenticationScheme;
        options.Authority = settings.JwtIssuer;
        options.RequireHttpsMetadata = !new Uri(settings.JwtIssuer!).IsLoopback;
        options.Backchannel = IssuerClient.Create(settings.TlsAuthority);
        options.ClientId = settings.PortalClientId;
        options.ClientSecret = settings.PortalClientSecret;

        options.ResponseType = OpenIdConnectResponseType.Code;
        options.UsePkce = true;
        options.SaveTokens = true;
        options.DisableTelemetry = true;
        options.CallbackPath = "/sign-in/callback";

        // Signing out is a form of our own, so no other site may ask for it.
        options.RemoteSignOutPath = PathString.Empty;
        options.SignedOutCallbackPath = PathString.Empty;

        // The provider sends the browser back with a GET, which brings SameSite cookies as a POST would not.
        options.ResponseMode = OpenIdConnectResponseMode.Query;
        KeepToThisSite(options.CorrelationCookie);
        KeepToThisSite(options.NonceCookie);

        // Some providers choose the token's audience by this parameter, and others by a scope.
        options.AdditionalAuthorizationParameters["audience"] = settings.JwtAudience!;
        foreach (var scope in settings.PortalScopes?.Split(' ', StringSplitOptions.RemoveEmptyEntries) ?? [])
            options.Scope.Add(scope);
    }

    private static void KeepToThisSite(CookieBuilder cookie)
    {
        cookie.SameSite = SameSiteMode.Lax;
        cookie.SecurePolicy = CookieSecurePolicy.SameAsRequest;
    }

    private static string SignInPath(ProviderFailure failure, string? then) =>
        $"/sign-in?failure={failure}&then={Uri.EscapeDataString(then ?? "")}";

    [LoggerMessage(LogLevel.Error, "Cannot start a sign-in at Ica__JwtIssuer")]
    private static partial void LogUnreachable(ILogger logger, Exception error);

    [LoggerMessage(LogLevel.Warning, "The orchestrator did not take the provider's access token: {Reason}")]
    private static partial void LogRefusal(ILogger logger, string reason);

    /// <summary>Null if the orchestrator takes the token.</summary>
    private async Task<ProviderFailure?> CheckAsync(string token, HttpContext http)
    {
        try
        {
            await new V1.AuctionService.AuctionServiceClient(orchestrator.For(token, http)).GetCallerAsync(new());
            return null;
        }
        catch (RpcException refusal)
        {
            LogRefusal(logger, refusal.Status.Detail);
            return refusal.StatusCode switch
            {
                StatusCode.Unauthenticated => ProviderFailure.TokenRefused,
                StatusCode.PermissionDenied => ProviderFailure.NoAccess,
                _ => ProviderFailure.Unreachable,
            };
        }
    }
}
