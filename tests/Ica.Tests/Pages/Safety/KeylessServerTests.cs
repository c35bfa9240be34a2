using System.Net;
using Ica.Hosting;
using static System.Net.HttpStatusCode;

namespace Ica.Tests.Pages.Safety;

/// <summary>Requests as browsers and programs on this machine send them to a server without keys.</summary>
public class KeylessServerTests
{
    private const string Browser = "User-Agent: Mozilla/5.0 (X11; Linux x86_64)|Accept-Language: en-GB";

    [Theory]
    [InlineData(null, "localhost:8080", OK)]
    [InlineData(null, "[::1]", OK)]
    [InlineData(null, "other.example", MisdirectedRequest)]
    [InlineData(null, "localhost.other.example", MisdirectedRequest)]
    [InlineData("http://localhost:8081", "other.example", MisdirectedRequest)]
    [InlineData("https://sales.example.com", "localhost", MisdirectedRequest)]
    public async Task The_pages_answer_only_as_loopback(string? publicAddress, string host, HttpStatusCode expected)
    {
        await using var server = await StartAsync(settings => settings with { PublicAddress = publicAddress });
        using var visitor = new PlainVisitor(server.Host.PagesAddress) { Host = host };

        var response = await visitor.GetAsync("/auctions");

        Assert.Equal(expected, response.StatusCode);
    }

    [Theory]
    [InlineData("localhost", "Origin: https://other.example", Forbidden)]
    [InlineData("localhost", "Origin: null", Forbidden)]
    [InlineData("other.example", Browser, Forbidden)]
    [InlineData("localhost", Browser, OK)]
    [InlineData("localhost", "Origin: http://localhost:3000", OK)]
    [InlineData("an-alias", "User-Agent: curl/8.5.0", OK)]
    [InlineData("an-alias", "User-Agent: node|Accept-Language: *", OK)]
    [InlineData("an-alias", "User-Agent: Mozilla/5.0 (Windows NT 10.0) PowerShell/7.4.0", OK)]
    public async Task The_json_routes_serve_programs_but_not_other_sites(
        string host,
        string headers,
        HttpStatusCode expected
    )
    {
        await using var server = await StartAsync(settings => settings);

        Assert.Equal(expected, await ListAuctionsAsync(server, host, headers));
    }

    [Fact]
    public async Task A_server_that_is_opened_to_all_serves_any_page()
    {
        await using var server = await StartAsync(settings => settings with { AllowUnauthenticated = true });

        Assert.Equal(OK, await ListAuctionsAsync(server, "other.example", Browser));
    }

    private static Task<TestServer> StartAsync(Func<Settings, Settings> change) =>
        TestServer.StartAsync(settings => change(settings) with { HttpPort = Child.FreePort() });

    /// <param name="headers">Lines, with "|" between them.</param>
    private static async Task<HttpStatusCode> ListAuctionsAsync(TestServer server, string host, string headers)
    {
        var request = new HttpRequestMessage(HttpMethod.Get, "/v1/auctions");
        foreach (var nameAndValue in headers.Split('|').Select(header => header.Split(": ")))
            request.Headers.Add(nameAndValue[0], nameAndValue[1]);

        using var visitor = new PlainVisitor(server.Host.PagesAddress) { Host = host };
        using var response = await visitor.SendAsync(request);
        return response.StatusCode;
    }
}
