using System.Net;
using Ica.Hosting;
using Ica.Portal;

namespace Ica.Tests.Pages.Safety;

/// <summary>Portals of their own, in front of an orchestrator with a key.</summary>
public sealed class PortalAloneTests : IAsyncLifetime
{
    private const string Key = "the-auctioneers-own-key";
    private const string PortalKey = "the-key-of-all-replicas";

    private TestServer server;
    private LiveSale sale;

    public async Task InitializeAsync()
    {
        server = await TestServer.StartAsync(settings => settings with { AuctioneerKey = Key });
        sale = await LiveSale.CreateAsync(server.Client, server.Address, LiveSale.Spec());
    }

    public async Task DisposeAsync()
    {
        await sale.DisposeAsync();
        await server.DisposeAsync();
    }

    [Fact]
    public async Task Replicas_with_one_key_take_each_others_forms_and_cookies()
    {
        await using var first = await StartAsync(Replica());
        await using var second = await StartAsync(Replica());
        await using var stranger = await StartAsync(Replica() with { PortalKey = "another-portals-own-key" });
        using var visitor = new PlainVisitor(first.PagesAddress);

        var formToken = await visitor.FormTokenAsync("/join");
        visitor.Site = second.PagesAddress;
        var joined = await visitor.PostAsync("/join", formToken, ("invitation", sale.Tokens[0]));
        var seat = joined.Headers.Location.OriginalString;

        visitor.Site = first.PagesAddress;
        Assert.Contains("Test sale", await visitor.ReadAsync(seat));
        visitor.Site = stranger.PagesAddress;
        Assert.Equal(HttpStatusCode.Redirect, (await visitor.GetAsync(seat)).StatusCode);
    }

    [Theory]
    [InlineData(null, false)]
    [InlineData("https://sales.example.com/", true)]
    public async Task Cookies_are_secure_when_the_public_address_is(string? publicAddress, bool isSecure)
    {
        await using var portal = await StartAsync(Replica() with { PublicAddress = publicAddress });
        using var visitor = new PlainVisitor(portal.PagesAddress);

        await visitor.SignInAsync(Key);
        await visitor.JoinAsync(sale.Tokens[0]);

        Assert.Equal([isSecure, isSecure, isSecure], visitor.CookiesSet.Select(cookie => cookie.Secure));
    }

    [Fact]
    public async Task Behind_a_proxy_an_invitation_names_the_public_address()
    {
        await using var portal = await StartAsync(Replica() with { PublicAddress = "https://sales.example.com:8443" });
        using var visitor = new PlainVisitor(portal.PagesAddress);
        await visitor.SignInAsync(Key);
        var path = $"/auctions/{sale.Id}/invitations";

        var question = await visitor.ReadAsync($"{path}?handler=confirm");
        var confirmation = ("confirmationId", PlainVisitor.FieldIn(question, "confirmationId"));
        var links = await visitor.PostAsync(path, await visitor.FormTokenAsync(path), confirmation);

        Assert.Contains("https://sales.example.com:8443/join#", await links.Content.ReadAsStringAsync());
    }

    [Fact]
    public async Task A_setting_that_is_missing_or_wrong_is_named()
    {
        await AssertRefusedAsync("Ica__OrchestratorAddress", Replica() with { OrchestratorAddress = null });
        await AssertRefusedAsync("Ica__PublicAddress", Replica() with { PublicAddress = "sales.example.com" });
        await AssertRefusedAsync("Ica__PublicAddress", Replica() with { PublicAddress = "https://example.com/ica" });
        await AssertRefusedAsync("Ica__JwtIssuer", Replica() with { PortalClientId = "portal" });
        await AssertRefusedAsync("Ica__PortalClientId", Replica() with { PortalScopes = "email" });
    }

    [Fact]
    public async Task The_command_serves_the_portal_alone_and_its_fullest_log_holds_no_secret()
    {
        const string WrongKey = "a-key-that-was-mistyped";
        var httpPort = Child.FreePort();
        var environment = new Dictionary<string, string>
        {
            ["Ica__Port"] = $"{Child.FreePort()}",
            ["Ica__OrchestratorAddress"] = server.Address,
            ["Ica__PortalKey"] = PortalKey,
            ["Ica__LogLevel"] = "Trace",
        };
        string[] command = [Child.Built("ica"), "serve", "--only", "portal", "--http-port", $"{httpPort}"];
        using var portal = new Child("dotnet", command, environment);
        await portal.ReadyAsync();
        using var visitor = new PlainVisitor($"http://127.0.0.1:{httpPort}");

        var formToken = await visitor.FormTokenAsync("/sign-in");
        await visitor.PostAsync("/sign-in", formToken, ("key", WrongKey));
        await visitor.PostAsync("/sign-in", formToken: null, ("key", Key));
        await visitor.SignInAsync(Key);
        await visitor.ReadAsync(await visitor.JoinAsync(sale.Tokens[0]));
        await visitor.GetAsync($"/join/{sale.Tokens[0]}?token={sale.Tokens[0]}");
        await portal.SignalAsync("TERM");
        await portal.ExitAsync();

        var cookies = visitor.CookiesSet.Select(cookie => cookie.Value.Value);
        string[] secrets = [Key, WrongKey, PortalKey, sale.Tokens[0], formToken, .. cookies];
        Assert.Contains("Listening on", portal.Log);
        Assert.All(secrets, secret => Assert.DoesNotContain(secret, portal.Log));
    }

    private static Task<ServiceHost> StartAsync(Settings settings) =>
        ServiceHost.StartAsync(settings, [new PortalModule { IsAlone = true }]);

    private static async Task AssertRefusedAsync(string variable, Settings settings)
    {
        var error = await Assert.ThrowsAsync<InputException>(() => StartAsync(settings));
        Assert.Contains(variable, error.Message);
    }

    private Settings Replica() =>
        new()
        {
            Port = 0,
            HttpPort = Child.FreePort(),
            OrchestratorAddress = server.Address,
            PortalKey = PortalKey,
            LogLevel = server.Host.Settings.LogLevel,
        };
}
