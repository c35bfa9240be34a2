using System.Net;
using System.Text.RegularExpressions;
using Ica.Hosting;
using Microsoft.Net.Http.Headers;

namespace Ica.Tests.Pages.Safety;

/// <summary>A visitor without a browser. It follows no redirect, and sends all its cookies everywhere.</summary>
/// <param name="authority">A PEM file of the authority to trust.</param>
internal sealed class PlainVisitor(string site, string authority = null) : IDisposable
{
    public const string FormTokenField = "__RequestVerificationToken";

    private readonly Dictionary<string, string> cookies = [];
    private readonly HttpClient http = new(
        new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            UseCookies = false,
            UseProxy = false,
            Expect100ContinueTimeout = Timeout.InfiniteTimeSpan,
            SslOptions = { CertificateChainPolicy = authority is null ? null : Channels.TrustOnly(authority) },
        }
    );

    public string Site { get; set; } = site;

    /// <summary>The name by which it calls the site, if not that of its address.</summary>
    public string Host { get; set; }

    public List<SetCookieHeaderValue> CookiesSet { get; } = [];

    public static string FieldIn(string page, string name)
    {
        var field = Regex.Match(page, $"""name="{name}"[^>]* value="(?<value>[^"]+)""");
        Assert.True(field.Success, $"The page has no field {name}");
        return field.Groups["value"].Value;
    }

    public Task<HttpResponseMessage> GetAsync(string path) => SendAsync(new(HttpMethod.Get, path));

    public async Task<string> ReadAsync(string path)
    {
        using var response = await GetAsync(path);
        return await response.EnsureSuccessStatusCode().Content.ReadAsStringAsync();
    }

    /// <summary>The anti-forgery token of a page's forms.</summary>
    public async Task<string> FormTokenAsync(string path) => FieldIn(await ReadAsync(path), FormTokenField);

    public Task<HttpResponseMessage> PostAsync(string path, string formToken, params (string, string)[] fields)
    {
        var form = fields.ToDictionary();
        if (formToken is not null)
            form[FormTokenField] = formToken;

        return SendAsync(new(HttpMethod.Post, path) { Content = new FormUrlEncodedContent(form) });
    }

    public async Task SignInAsync(string key)
    {
        var response = await PostAsync("/sign-in", await FormTokenAsync("/sign-in"), ("key", key));
        Assert.Equal(HttpStatusCode.Redirect, response.StatusCode);
    }

    /// <summary>Gives the path of the bidder's pages.</summary>
    public async Task<string> JoinAsync(string token)
    {
        var response = await PostAsync("/join", await FormTokenAsync("/join"), ("invitation", token));
        Assert.Equal(HttpStatusCode.Redirect, response.StatusCode);
        return response.Headers.Location.OriginalString;
    }

    /// <summary>Returns once the headers have come, since a stream has no end.</summary>
    public async Task<HttpResponseMessage> SendAsync(HttpRequestMessage request)
    {
        request.RequestUri = new Uri(Site + request.RequestUri.OriginalString);
        request.Headers.Host = Host;
        if (cookies.Count > 0)
            request.Headers.Add("Cookie", string.Join("; ", cookies.Select(cookie => $"{cookie.Key}={cookie.Value}")));

        var response = await http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead);
        if (response.Headers.TryGetValues("Set-Cookie", out var lines))
            Keep(SetCookieHeaderValue.ParseList([.. lines]));
        return response;
    }

    public void Dispose() => http.Dispose();

    private void Keep(IList<SetCookieHeaderValue> received)
    {
        CookiesSet.AddRange(received);
        foreach (var cookie in received)
            cookies[cookie.Name.Value] = cookie.Value.Value;
    }
}
