namespace Ica.Tests.Requests;

/// <summary>Gives each test a server that speaks gRPC and JSON, and a client that sends it anything.</summary>
public abstract class TwoPortTest : IAsyncLifetime
{
    private protected TestServer Server { get; private set; }

    private protected RawClient Client { get; private set; }

    private protected LoggedErrors Errors { get; private set; }

    public async Task InitializeAsync()
    {
        var httpPort = Child.FreePort();
        Server = await TestServer.StartAsync(settings => settings with { HttpPort = httpPort });
        Client = new RawClient(Server.Address, httpPort);
        Errors = new LoggedErrors(Server);
    }

    public async Task DisposeAsync()
    {
        Client.Dispose();
        await Server.DisposeAsync();
    }

    /// <summary>A sale whose first round is open.</summary>
    private protected async Task<LiveSale> OpenSaleAsync(V1.AuctionSpec spec = null)
    {
        var sale = await LiveSale.CreateAsync(Server.Client, Server.Address, spec ?? LiveSale.Spec());
        await sale.RoundAsync(bidder: 0);
        return sale;
    }
}
