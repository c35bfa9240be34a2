namespace Ica.Cli.Commands.Auctions;

internal sealed class ApproveCommand : LeafCommand
{
    private readonly Terminal terminal;
    private readonly Func<string> id;
    private readonly Func<string?> proposal;
    private readonly Func<string> reason;
    private readonly ServerOptions server;
    private readonly Func<bool> json;

    public ApproveCommand(Terminal terminal)
        : base(
            "approve",
            "Make the proposed outcome final, and show it to the bidders.",
            $"ica auction approve {AuctionCommands.SampleId} --proposal 9c41e0... --reason \"board decision\""
        )
    {
        this.terminal = terminal;
        id = this.AuctionIdArgument();
        proposal = Option<string>("--proposal", "The proposal's id, from `ica auction show`.", "ID", required: true);
        reason = this.RequiredReasonOption();
        server = ServerOptions.OrDefault(this);
        json = JsonFlag();
        Does(RunAsync);
    }

    private async Task RunAsync(CancellationToken cancel)
    {
        await using var connection = server.Connect();
        var request = new V1.ApproveOutcomeRequest
        {
            AuctionId = id(),
            ProposalId = proposal(),
            Reason = reason(),
        };
        var response = await connection.CallAsync(
            options => connection.Auctions.ApproveOutcomeAsync(request, options),
            cancel
        );

        AuctionPrinter.Print(terminal, response.Auction, json());
    }
}
