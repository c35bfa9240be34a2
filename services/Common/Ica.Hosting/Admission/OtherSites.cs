using System.Net;
using Microsoft.AspNetCore.Http;

namespace Ica.Hosting;

/// <summary>
/// A server without keys trusts this machine, but a browser here also acts for the sites that it shows. Programs may
/// call the server by any name, so only what looks like a browser's request is held to loopback.
/// </summary>
internal static class OtherSites
{
    /// <summary>The origin of a page that hides where it is from.</summary>
    private const string HiddenOrigin = "null";

    public static bool IsLoopback(string host) =>
        IPAddress.TryParse(host, out var address)
            ? IPAddress.IsLoopback(address)
            : host.Equals("localhost", StringComparison.OrdinalIgnoreCase);

    public static bool Sent(HttpRequest request) => HasForeignOrigin(request) || IsBrowserUnderForeignName(request);

    /// <summary>Browsers name the origin of every request that is not a GET.</summary>
    private static bool HasForeignOrigin(HttpRequest request)
    {
        var origin = request.Headers.Origin.ToString();
        var isSite = Uri.TryCreate(origin, UriKind.Absolute, out var site) && site.Scheme is "http" or "https";
        return isSite ? !IsLoopback(site!.Host) : origin == HiddenOrigin;
    }

    /// <summary>A site that points its own name at this machine could read the replies to its GETs.</summary>
    private static bool IsBrowserUnderForeignName(HttpRequest request)
    {
        var headers = request.Headers;
        var claimsToBeBrowser = headers.UserAgent.ToString().StartsWith("Mozilla/", StringComparison.Ordinal);
        return claimsToBeBrowser && headers.AcceptLanguage.Count > 0 && !IsLoopback(request.Host.Host);
    }
}
