using System.Net;
using Ica.Portal.Safety;
using Microsoft.AspNetCore.Mvc.Infrastructure;
using Microsoft.AspNetCore.Mvc.RazorPages;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Net.Http.Headers;
using static System.Net.HttpStatusCode;

namespace Ica.Tests.Pages.Safety;

public sealed class PageSafetyTests : IAsyncLifetime, IDisposable
{
    private const string Key = "the-auctioneers-own-key";

    private TestServer server;
    private LiveSale sale;
    private PlainVisitor visitor;

    public async Task InitializeAsync()
    {
        server = await TestServer.StartAsync(settings =>
            settings with
            {
                HttpPort = Child.FreePort(),
                AuctioneerKey = Key,
            }
        );
        sale = await LiveSale.CreateAsync(server.Client, server.Address, LiveSale.Spec());
        visitor = new PlainVisitor(server.Host.PagesAddress);
        await sale.RoundAsync(bidder: 0);
    }

    public async Task DisposeAsync()
    {
        await sale.DisposeAsync();
        await server.DisposeAsync();
    }

    public void Dispose() => visitor.Dispose();

    [Fact]
    public async Task Every_kind_of_response_has_the_protective_headers()
    {
        var seat = await visitor.JoinAsync(sale.Tokens[0]);
        var asset = await visitor.GetAsync("/assets/site.css");
        var revalidation = new HttpRequestMessage(HttpMethod.Get, "/assets/site.css");
        revalidation.Headers.IfNoneMatch.Add(asset.Headers.ETag);
        using var stream = await visitor.GetAsync($"{seat}/changes");
        var page = await visitor.GetAsync(seat);

        AssertProtected(OK, page);
        AssertProtected(OK, asset);
        AssertProtected(OK, stream);
        AssertProtected(NotModified, await visitor.SendAsync(revalidation));
        AssertProtected(Redirect, await visitor.GetAsync("/auctions"));
        AssertProtected(NotFound, await visitor.GetAsync("/no/such/page"));
        AssertProtected(NotFound, await visitor.GetAsync("/assets/none.js"));
        AssertProtected(BadRequest, await visitor.PostAsync("/join", formToken: null));
        Assert.True(page.Headers.CacheControl.NoStore);
    }

    [Fact]
    public async Task Cookies_are_sealed_hidden_from_scripts_and_kept_from_other_sites()
    {
        await visitor.SignInAsync(Key);
        var seat = await visitor.JoinAsync(sale.Tokens[0]);

        var paths = visitor.CookiesSet.Select(cookie => $"{cookie.Name} {cookie.Path}");
        Assert.Equal(["ica-form /", "ica-auctioneer /", $"ica-bidder {seat}"], paths);
        foreach (var cookie in visitor.CookiesSet)
        {
            Assert.True(cookie.HttpOnly);
            Assert.Equal(SameSiteMode.Lax, cookie.SameSite);
            Assert.DoesNotContain(Key, cookie.Value.Value);
            Assert.DoesNotContain(sale.Tokens[0], cookie.Value.Value);
        }
    }

    [Fact]
    public async Task A_bidders_cookie_opens_neither_a_rivals_pages_nor_the_auctioneers()
    {
        using var rival = new PlainVisitor(visitor.Site);
        var rivalSeat = await rival.JoinAsync(sale.Tokens[1]);
        await visitor.JoinAsync(sale.Tokens[0]);

        Assert.Equal(Redirect, (await visitor.GetAsync(rivalSeat)).StatusCode);
        Assert.Equal(Redirect, (await visitor.GetAsync("/auctions")).StatusCode);
    }

    [Fact]
    public async Task No_page_takes_a_form_without_this_visitors_anti_forgery_token()
    {
        using var other = new PlainVisitor(visitor.Site);
        string[] wrongTokens = [null, "made-up", await other.FormTokenAsync("/join")];
        await visitor.SignInAsync(Key);
        var seat = await visitor.JoinAsync(sale.Tokens[0]);
        var before = await server.Client.GetAuctionAsync(sale.Id, default);
        visitor.CookiesSet.Clear();

        foreach (var path in PathsOfAllPages(seat).Except(["/problem"]))
        {
            foreach (var token in wrongTokens)
            {
                var response = await visitor.PostAsync(path, token, ("key", Key), ("invitation", sale.Tokens[1]));
                Assert.Equal((path, BadRequest), (path, response.StatusCode));
            }
        }

        Assert.Empty(visitor.CookiesSet);
        Assert.Equal(before, await server.Client.GetAuctionAsync(sale.Id, default));
    }

    [Fact]
    public async Task A_large_form_is_read_only_after_signing_in()
    {
        const int Large = UploadLimit.StrangerBytes + 1;
        Assert.Equal(Redirect, await UploadAsync("/sign-out", bytes: 1000));
        Assert.Equal(BadRequest, await UploadAsync("/sign-out", Large));
        Assert.Equal(BadRequest, await UploadAsync("/bidder/0123456789ab/sign-out", Large));

        var seat = await visitor.JoinAsync(sale.Tokens[0]);
        Assert.Equal(BadRequest, await UploadAsync("/sign-out", Large));
        Assert.Equal(BadRequest, await UploadAsync($"{seat}/sign-out", UploadLimit.BidderBytes + 1));
        Assert.Equal(Redirect, await UploadAsync($"{seat}/sign-out", Large));

        await visitor.SignInAsync(Key);
        Assert.Equal(Redirect, await UploadAsync("/sign-out", Large));
    }

    [Fact]
    public async Task The_json_routes_take_a_key_and_never_a_cookie()
    {
        await visitor.SignInAsync(Key);
        var withKey = new HttpRequestMessage(HttpMethod.Get, "/v1/auctions");
        withKey.Headers.Authorization = new("Bearer", Key);

        var listed = await visitor.SendAsync(withKey);
        var withCookie = await visitor.GetAsync("/v1/auctions");
        var unknown = await visitor.GetAsync("/v1/nothing");

        Assert.Contains(sale.Id, await listed.Content.ReadAsStringAsync());
        Assert.Equal(Unauthorized, withCookie.StatusCode);
        Assert.Equal(NotFound, unknown.StatusCode);
        Assert.Equal("application/json", unknown.Content.Headers.ContentType.MediaType);
    }

    private static void AssertProtected(HttpStatusCode status, HttpResponseMessage response)
    {
        var policy = Assert.Single(response.Headers.GetValues("Content-Security-Policy"));

        Assert.Equal(status, response.StatusCode);
        Assert.StartsWith("default-src 'none'", policy);
        Assert.Contains("frame-ancestors 'none'", policy);
        Assert.DoesNotContain("unsafe", policy);
        Assert.Equal(["nosniff"], response.Headers.GetValues("X-Content-Type-Options"));
        Assert.Equal(["no-referrer"], response.Headers.GetValues("Referrer-Policy"));
    }

    private IEnumerable<string> PathsOfAllPages(string seat)
    {
        var actions = server.Host.Services.GetRequiredService<IActionDescriptorCollectionProvider>().ActionDescriptors;
        var templates = actions.Items.OfType<PageActionDescriptor>().Select(page => page.AttributeRouteInfo.Template);
        var paths = templates.Select(template => $"/{template}".Replace("/bidder/{seat}", seat));
        return paths.Select(path => string.Join('/', path.Split('/').Select(FillIn)));

        string FillIn(string segment) =>
            segment.Contains(":int") ? "1"
            : segment.StartsWith('{') ? sale.Id
            : segment;
    }

    private async Task<HttpStatusCode> UploadAsync(string path, int bytes)
    {
        var form = new MultipartFormDataContent
        {
            { new StringContent(await visitor.FormTokenAsync("/join")), PlainVisitor.FormTokenField },
            { new ByteArrayContent(new byte[bytes]), "file", "large.xlsx" },
        };

        // The server may then refuse the body before it is sent.
        var request = new HttpRequestMessage(HttpMethod.Post, path) { Content = form };
        request.Headers.ExpectContinue = true;
        using var response = await visitor.SendAsync(request);
        return response.StatusCode;
    }
}
