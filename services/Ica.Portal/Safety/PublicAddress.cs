using Ica.Hosting;

namespace Ica.Portal.Safety;

/// <summary>
/// Behind a proxy, a request does not tell how the browser reached us. Giving it the scheme and host of
/// Ica__PublicAddress makes links, secure cookies and the return from the identity provider right, with no trust in
/// forwarded headers.
/// </summary>
internal sealed class PublicAddress(Settings settings)
{
    private readonly Uri? address = settings.PublicAddress is { } url ? new Uri(url) : null;

    public Task InvokeAsync(HttpContext http, RequestDelegate next)
    {
        if (address is not null)
            Apply(address, http.Request);

        return next(http);
    }

    private static void Apply(Uri address, HttpRequest request)
    {
        var wouldPassForLoopback = address.IsLoopback && !HostCheck.NamesLoopback(request);
        if (wouldPassForLoopback)
            return;

        request.Scheme = address.Scheme;
        request.Host = new HostString(address.Authority);
    }
}
