namespace Ica.Cli.Commands.Auctions;

/// <summary>A command that acts on one auction, and then prints how it stands.</summary>
internal abstract class ActionCommand : LeafCommand
{
    private readonly Terminal terminal;
    private readonly Func<string> id;
    private readonly ServerOptions server;
    private readonly Func<bool> json;

    protected ActionCommand(Terminal terminal, string name, string description, string example)
        : base(name, description, example)
    {
        this.terminal = terminal;
        id = this.AuctionIdArgument();
        server = ServerOptions.OrDefault(this);
        json = JsonFlag();
        Does(RunAsync);
    }

    protected string AuctionId => id();

    protected abstract Task<V1.Auction> ActAsync(Connection connection, CancellationToken cancel);

    private async Task RunAsync(CancellationToken cancel)
    {
        await using var connection = server.Connect();
        var auction = await ActAsync(connection, cancel);
        AuctionPrinter.Print(terminal, auction, json());
    }
}
