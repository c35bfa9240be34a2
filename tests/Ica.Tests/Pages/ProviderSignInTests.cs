using System.Text.Json;
using System.Web;
using Ica.Cli;
using Ica.Hosting;
using Ica.Tests.Pages.Safety;
using Microsoft.Extensions.Logging;

namespace Ica.Tests.Pages;

/// <summary>The provider is at localhost and the portal at 127.0.0.1, which a browser takes for two sites.</summary>
public sealed class ProviderSignInTests(Chromium chromium) : IClassFixture<Chromium>, IAsyncLifetime
{
    private const string StartOfSignIn = "/sign-in?handler=provider";

    private IdentityProvider provider;
    private TestServer server;

    private string Site => server.Host.PagesAddress;

    public async Task InitializeAsync()
    {
        provider = await IdentityProvider.StartAsync(host: "localhost");
        server = await TestServer.StartAsync(Configure);
    }

    public async Task DisposeAsync()
    {
        await server.DisposeAsync();
        await provider.DisposeAsync();
    }

    [SkippableFact]
    public async Task Auctioneers_and_observers_sign_in_and_see_their_own_organisation()
    {
        await CreateSaleAsync("North's lots", organisation: "north");
        await CreateSaleAsync("South's lots", organisation: "south");
        await using var visitor = await Visitor.OpenAsync(await chromium.BrowserAsync(), Site);
        await visitor.Page.GotoAsync("/auctions");
        await visitor.InspectAsync("sign-in-provider");

        await SignInAsync(visitor, Account("auctioneer", "north"));
        await visitor.SeesAsync("North's lots");
        Assert.Equal($"{Site}/auctions", visitor.Page.Url);
        Assert.DoesNotContain("South", await visitor.Page.ContentAsync());
        Assert.Contains("New sale", await visitor.Page.InnerTextAsync("header.top"));

        await visitor.Button("Sign out").ClickAsync();
        await visitor.Link("Go to my sales").ClickAsync();
        await SignInAsync(visitor, Account("observer", "south"));
        await visitor.SeesAsync("South's lots");
        Assert.DoesNotContain("North", await visitor.Page.ContentAsync());
        Assert.DoesNotContain("New sale", await visitor.Page.InnerTextAsync("header.top"));
    }

    [SkippableFact]
    public async Task A_sign_in_that_fails_is_explained_and_leaves_no_cookie()
    {
        await using var visitor = await Visitor.OpenAsync(await chromium.BrowserAsync(), Site);
        await visitor.Page.GotoAsync("/auctions");

        await SignInAsync(visitor, Account("auctioneer", "north"), choice: "Deny");
        await visitor.SeesAsync("was cancelled");
        await SignInAsync(visitor, Account("cleaner", "north"));
        await visitor.SeesAsync("may neither run nor observe");
        await visitor.InspectAsync("sign-in-no-access");
        await SignInAsync(visitor, Account("auctioneer", "north") with { Audience = "another-service" });
        await visitor.SeesAsync("not set up to accept");
        await SignInAsync(visitor, Account("auctioneer", organisation: null));
        await visitor.SeesAsync("may neither run nor observe");

        var cookies = await visitor.Page.Context.CookiesAsync();
        Assert.DoesNotContain(cookies, cookie => cookie.Name == "ica-auctioneer");
    }

    [Fact]
    public async Task A_provider_that_is_down_is_explained()
    {
        using var visitor = new PlainVisitor(Site);
        provider.IsDown = true;

        var start = await visitor.GetAsync(StartOfSignIn);

        Assert.Contains("cannot be checked", await visitor.ReadAsync(start.Headers.Location.OriginalString));
    }

    [Fact]
    public async Task Only_the_browser_that_began_a_sign_in_can_finish_it_and_it_stays_on_this_site()
    {
        provider.SignIns.Account = Account("auctioneer", "north");
        using var visitor = new PlainVisitor(Site);
        using var other = new PlainVisitor(Site);
        var callback = await CallbackAsync(await visitor.GetAsync($"{StartOfSignIn}&then=//elsewhere.example"));

        var refused = await other.GetAsync(callback);
        var finished = await visitor.GetAsync(callback);

        Assert.StartsWith("/sign-in?failure", refused.Headers.Location.OriginalString);
        Assert.Empty(other.CookiesSet);
        Assert.Equal("/auctions", finished.Headers.Location.OriginalString);
        Assert.Equal(["no-referrer"], finished.Headers.GetValues("Referrer-Policy"));
    }

    [Fact]
    public async Task Behind_a_proxy_the_provider_returns_to_the_public_address()
    {
        const string Public = "https://sales.example.com";
        provider.SignIns.Account = Account("auctioneer", "north");
        await using var proxied = await TestServer.StartAsync(defaults =>
            Configure(defaults) with
            {
                PublicAddress = Public,
                PortalScopes = "email api://ica/sales",
            }
        );
        using var visitor = new PlainVisitor(proxied.Host.PagesAddress);

        var start = await visitor.GetAsync(StartOfSignIn);
        var finished = await visitor.GetAsync(await CallbackAsync(start));

        var request = HttpUtility.ParseQueryString(start.Headers.Location.Query);
        Assert.Equal($"{Public}/sign-in/callback", request["redirect_uri"]);
        Assert.Equal("openid profile email api://ica/sales", request["scope"]);
        Assert.Equal("/auctions", finished.Headers.Location.OriginalString);
        Assert.All(visitor.CookiesSet, cookie => Assert.True(cookie.Secure && cookie.HttpOnly));
    }

    private static IdentityProvider.Claims Account(string role, string organisation) =>
        new() { Grants = JsonSerializer.Serialize(new { roles = role, org = organisation }) };

    /// <summary>The path and query of the first link on the provider's page, which allows the sign-in.</summary>
    private async Task<string> CallbackAsync(HttpResponseMessage start)
    {
        using var atProvider = new PlainVisitor(provider.Issuer);
        var page = await atProvider.ReadAsync(start.Headers.Location.PathAndQuery);
        return new Uri(HttpUtility.HtmlDecode(page.Split('"')[1])).PathAndQuery;
    }

    private Settings Configure(Settings settings) =>
        provider.Configure(settings) with
        {
            HttpPort = Child.FreePort(),
            JwtRoleClaim = "roles",
            JwtObserverRole = "observer",
            JwtOrganisationClaim = "org",
            PortalClientId = CodeFlow.ClientId,
            PortalClientSecret = CodeFlow.ClientSecret,
            LogLevel = LogLevel.Critical,
        };

    private async Task SignInAsync(Visitor visitor, IdentityProvider.Claims account, string choice = "Allow")
    {
        provider.SignIns.Account = account;
        await visitor.Link("Use my organisation's account").ClickAsync();
        await visitor.Link(choice).ClickAsync();
    }

    private async Task CreateSaleAsync(string name, string organisation)
    {
        var spec = LiveSale.Spec();
        spec.Name = name;

        await using var auctioneer = Connection.To(server.Address, provider.Sign(Account("auctioneer", organisation)));
        await auctioneer.Auctions.CreateAuctionAsync(new() { Spec = spec });
    }
}
