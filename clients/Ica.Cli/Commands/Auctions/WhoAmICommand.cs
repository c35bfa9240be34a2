namespace Ica.Cli.Commands.Auctions;

internal sealed class WhoAmICommand : LeafCommand
{
    private readonly Terminal terminal;
    private readonly ServerOptions server;
    private readonly Func<bool> json;

    public WhoAmICommand(Terminal terminal)
        : base("whoami", "Show the name, role and organisation that your key gives you.", "ica auction whoami")
    {
        this.terminal = terminal;
        server = ServerOptions.OrDefault(this);
        json = JsonFlag();
        Does(RunAsync);
    }

    private async Task RunAsync(CancellationToken cancel)
    {
        await using var connection = server.Connect();
        var response = await connection.CallAsync(
            options => connection.Auctions.GetCallerAsync(new(), options),
            cancel
        );

        var caller = response.Caller;
        var organisation = caller.Organisation is "" ? "" : $" of {caller.Organisation}";
        if (json())
            terminal.Json(caller);
        else
            terminal.WrappedLine($"{caller.Name}: {caller.Role.Spelling()}{organisation}");
    }
}
