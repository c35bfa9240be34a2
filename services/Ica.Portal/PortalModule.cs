using Ica.Hosting;
using Ica.Portal.Assets;
using Ica.Portal.Calls;
using Ica.Portal.Safety;
using Ica.Portal.SigningIn;
using Ica.Portal.Watching;
using Microsoft.AspNetCore.Antiforgery;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Mvc.ApplicationParts;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;

namespace Ica.Portal;

/// <summary>The web pages. They keep no state, and call the orchestrator with each visitor's own credentials.</summary>
internal sealed class PortalModule : IServiceModule
{
    private const string JsonRoutes = "/v1";

    public bool ServesCalls => false;

    /// <summary>Whether the orchestrator is in another process.</summary>
    public bool IsAlone { get; init; }

    public void Register(IServiceCollection services, Settings settings)
    {
        Require.That(settings.HttpPort is not null, "Ica__HttpPort", "is required, as the port of the pages");
        if (IsAlone)
            Require.That(settings.OrchestratorAddress is not null, "Ica__OrchestratorAddress", "is required");

        // Given a manager, MVC does not search the whole program for pages.
        services.AddSingleton(new ApplicationPartManager());
        services.AddRazorPages().AddApplicationPart(typeof(PortalModule).Assembly);
        services.AddAntiforgery(ConfigureAntiforgery);
        CookieKeys.Register(services, settings);
        ProviderSignIn.Register(services, settings);

        services.AddSingleton<EmbeddedAssets>();
        services.AddSingleton<OrchestratorLink>();
        services.AddSingleton<TokenCookies>();
        services.AddSingleton<HostCheck>();
        services.AddSingleton<PublicAddress>();
        services.AddSingleton<UploadLimit>();
        services.AddSingleton<TrendCache>();
    }

    public void Divert(IApplicationBuilder app)
    {
        var port = app.ApplicationServices.GetRequiredService<Settings>().HttpPort;
        app.UseWhen(IsForPage, GuardPages);

        // It answers the provider's callback. Unless it is placed here, ASP.NET Core puts it before the guards.
        app.UseAuthentication();
        app.MapWhen(IsForPage, ServePages);

        bool IsForPage(HttpContext http) =>
            http.Connection.LocalPort == port
            && !http.Request.Path.StartsWithSegments(JsonRoutes)
            && !RefusalWriter.IsGrpc(http.Request);
    }

    public void Map(IEndpointRouteBuilder routes) { }

    private static void GuardPages(IApplicationBuilder pages)
    {
        pages.Use(SecurityHeaders.AddAsync);
        pages.Use(pages.ApplicationServices.GetRequiredService<PublicAddress>().InvokeAsync);
        pages.Use(pages.ApplicationServices.GetRequiredService<HostCheck>().InvokeAsync);
    }

    private static void ServePages(IApplicationBuilder pages)
    {
        pages.UseStatusCodePagesWithReExecute("/problem");
        pages.Use(Problem.CatchAsync);
        pages.UseRouting();
        pages.Use(pages.ApplicationServices.GetRequiredService<UploadLimit>().InvokeAsync);
        pages.UseEndpoints(MapPages);
    }

    private static void MapPages(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/assets/{name}", routes.ServiceProvider.GetRequiredService<EmbeddedAssets>().Serve);
        routes.MapRazorPages();
    }

    private static void ConfigureAntiforgery(AntiforgeryOptions antiforgery)
    {
        antiforgery.Cookie.Name = "ica-form";
        antiforgery.Cookie.SecurePolicy = CookieSecurePolicy.SameAsRequest;

        // A strict cookie is missing after a link from an e-mail, and its successor would void the forms in other tabs.
        antiforgery.Cookie.SameSite = SameSiteMode.Lax;
        antiforgery.SuppressXFrameOptionsHeader = true;
    }
}
