using System.Net;
using Ica.Hosting;

namespace Ica.Portal.Safety;

/// <summary>
/// Without a key, any visitor is the auctioneer. Another site could then point its own name at this machine and drive
/// the pages from a browser here, so only loopback names are answered.
/// </summary>
internal sealed class HostCheck(Settings settings)
{
    public static bool NamesLoopback(HttpRequest request) => OtherSites.IsLoopback(request.Host.Host);

    /// <summary>An orchestrator without keys admits anyone, which is meant for its own machine alone.</summary>
    public bool AdmitsWithoutKey(HttpContext http)
    {
        var isFromThisMachine = http.Connection.RemoteIpAddress is { } visitor && IPAddress.IsLoopback(visitor);
        return NamesLoopback(http.Request) && (isFromThisMachine || settings.AllowUnauthenticated);
    }

    public Task InvokeAsync(HttpContext http, RequestDelegate next)
    {
        var hasKey = settings.RequiresAuthentication || settings.PortalKey is not null;
        if (hasKey || NamesLoopback(http.Request))
            return next(http);

        http.Response.StatusCode = StatusCodes.Status421MisdirectedRequest;
        http.Response.ContentType = "text/plain";
        return http.Response.WriteAsync(
            "No key is set, so the pages answer only as localhost. Set Ica__AuctioneerKey."
        );
    }
}
