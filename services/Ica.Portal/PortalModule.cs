using Ica.Hosting;
using Ica.Portal.Assets;
using Ica.Portal.Calls;
using Ica.Portal.Safety;
using Ica.Portal.SigningIn;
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

    public void Register(IServiceCollection services, Settings settings)
    {
        Require.That(settings.HttpPort is not null, "Ica__HttpPort", "is required, as the port of the pages");

        // Given a manager, MVC does not search the whole program for pages.
        services.AddSingleton(new ApplicationPartManager());
        services.AddRazorPages().AddApplicationPart(typeof(PortalModule).Assembly);
        services.AddAntiforgery(ConfigureAntiforgery);
        CookieKeys.Register(services, settings);

        services.AddSingleton<OrchestratorLink>();
        services.AddSingleton<TokenCookies>();
        services.AddSingleton<HostCheck>();
    }

    public void Divert(IApplicationBuilder app)
    {
        var port = app.ApplicationServices.GetRequiredService<Settings>().HttpPort;
        app.MapWhen(IsForPage, ServePages);

        bool IsForPage(HttpContext http) =>
            http.Connection.LocalPort == port
            && !http.Request.Path.StartsWithSegments(JsonRoutes)
            && !RefusalWriter.IsGrpc(http.Request);
    }

    public void Map(IEndpointRouteBuilder routes) { }

    private static void ServePages(IApplicationBuilder pages)
    {
        pages.Use(SecurityHeaders.AddAsync);
        pages.Use(pages.ApplicationServices.GetRequiredService<HostCheck>().InvokeAsync);
        pages.UseStatusCodePagesWithReExecute("/problem");
        pages.Use(Problem.CatchAsync);
        pages.UseRouting();
        pages.UseEndpoints(MapPages);
    }

    private static void MapPages(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/assets/{name}", EmbeddedAssets.Serve);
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
