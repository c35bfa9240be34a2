namespace Ica.Tests.Support;

/// <summary>Gives each test of a class a server of its own, with the default settings.</summary>
public abstract class ServerTest : IAsyncLifetime
{
    private protected TestServer Server { get; private set; }

    public async Task InitializeAsync() => Server = await TestServer.StartAsync();

    public async Task DisposeAsync() => await Server.DisposeAsync();

    private protected Task<LiveSale> CreateSaleAsync(V1.AuctionSpec spec) =>
        LiveSale.CreateAsync(Server.Client, Server.Address, spec);

    /// <summary>Runs an auction among simulated bidders to its end.</summary>
    private protected async Task<Transcript> SimulateAsync(V1.AuctionSpec spec) => new(await Server.RunAsync(spec));

    /// <summary>Runs a command of `ica` against the server.</summary>
    private protected Task<Command> IcaAsync(string words, params string[] more) =>
        Command.RunAsync(words, [.. more, "--server", Server.Address]);
}
