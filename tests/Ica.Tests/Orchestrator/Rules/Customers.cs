using System.Text.Json;
using Ica.Cli;
using Ica.Hosting;

namespace Ica.Tests.Orchestrator.Rules;

/// <summary>A server that several organisations share, and the provider of their tokens.</summary>
internal sealed class Customers(IdentityProvider provider, TestServer server) : IAsyncDisposable
{
    public const string AuctioneerKey = "auctioneer-key-for-tests";

    public TestServer Server => server;

    public static async Task<Customers> StartAsync(Func<Settings, Settings> change = null)
    {
        var provider = await IdentityProvider.StartAsync();
        var server = await TestServer.StartAsync(defaults =>
        {
            var settings = provider.Configure(defaults) with
            {
                AuctioneerKey = AuctioneerKey,
                JwtRoleClaim = "roles",
                JwtObserverRole = "observer",
                JwtOrganisationClaim = "org",
            };
            return change?.Invoke(settings) ?? settings;
        });
        return new Customers(provider, server);
    }

    /// <summary>A token of the user "ann".</summary>
    public string Token(object org, string role = "auctioneer")
    {
        var grants = new
        {
            org,
            roles = role,
            preferred_username = "ann",
        };
        return provider.Sign(new() { Grants = JsonSerializer.Serialize(grants) });
    }

    public Connection Connect(object org, string role = "auctioneer") =>
        Connection.To(server.Address, Token(org, role));

    public async ValueTask DisposeAsync()
    {
        await server.DisposeAsync();
        await provider.DisposeAsync();
    }
}
