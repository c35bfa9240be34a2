using Ica.Hosting;
using Ica.Portal.SigningIn;
using Microsoft.AspNetCore.Http.Features;

namespace Ica.Portal.Safety;

/// <summary>
/// A form is read whole, to find its anti-forgery token, before a page asks who sent it. So the visitor's cookie
/// decides how large it may be.
/// </summary>
internal sealed class UploadLimit(Settings settings, TokenCookies cookies, HostCheck hosts)
{
    public const int StrangerBytes = 256 * 1024;
    public const int BidderBytes = 16 * 1024 * 1024;

    public Task InvokeAsync(HttpContext http, RequestDelegate next)
    {
        var hasBody = http.Features.GetRequiredFeature<IHttpRequestBodyDetectionFeature>().CanHaveBody;
        var limit = http.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>();
        if (hasBody && !limit.IsReadOnly)
            limit.MaxRequestBodySize = Math.Min(limit.MaxRequestBodySize ?? long.MaxValue, BytesAllowed(http));

        return next(http);
    }

    private int BytesAllowed(HttpContext http)
    {
        if (http.Request.RouteValues["seat"] is string seat)
            return Holds(http, TokenCookie.Of(new Seat(seat))) ? BidderBytes : StrangerBytes;

        var needsNoKey = !settings.RequiresAuthentication && hosts.AdmitsWithoutKey(http);
        return needsNoKey || Holds(http, TokenCookie.Auctioneer) ? Limits.MessageBytes : StrangerBytes;
    }

    private bool Holds(HttpContext http, TokenCookie cookie) => cookies.Find(http, cookie) is not null;
}
