using Ica.Reports.Auctions;

namespace Ica.Cli.Commands.Auctions;

internal sealed class DeleteCommand : LeafCommand
{
    private readonly Terminal terminal;
    private readonly Func<string> id;
    private readonly Func<bool> isConfirmed;
    private readonly Func<string> reason;
    private readonly ServerOptions server;
    private readonly Func<bool> json;

    public DeleteCommand(Terminal terminal)
        : base(
            "delete",
            "Delete an auction that is over, with all its bids.",
            $"ica auction delete {AuctionCommands.SampleId} --yes --reason \"kept for 7 years\""
        )
    {
        this.terminal = terminal;
        id = this.AuctionIdArgument();
        isConfirmed = Option<bool>("--yes", "Confirm that the auction is to be deleted for good.");
        reason = this.ReasonOption("Kept in the record of the deletion.");
        server = ServerOptions.OrDefault(this);
        json = JsonFlag();
        Does(RunAsync);
    }

    private async Task RunAsync(CancellationToken cancel)
    {
        Require.That(
            isConfirmed(),
            "--yes",
            "is required, since a deletion cannot be undone; export the auction first"
        );

        await using var connection = server.Connect();
        var request = new V1.DeleteAuctionRequest { AuctionId = id(), Reason = reason() };
        var response = await connection.CallAsync(
            options => connection.Auctions.DeleteAuctionAsync(request, options),
            cancel
        );

        if (json())
            terminal.Json(response.Deletion);
        else
            terminal.WrappedLine(AuctionText.Describe(response.Deletion));
    }
}
