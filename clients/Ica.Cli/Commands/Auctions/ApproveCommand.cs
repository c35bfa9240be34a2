namespace Ica.Cli.Commands.Auctions;

internal sealed class ApproveCommand : ActionCommand
{
    private readonly Func<string?> proposal;
    private readonly Func<string> reason;

    public ApproveCommand(Terminal terminal)
        : base(
            terminal,
            "approve",
            "Make the proposed outcome final, and show it to the bidders.",
            $"ica auction approve {AuctionCommands.SampleId} --proposal 9c41e0... --reason \"board decision\""
        )
    {
        proposal = Option<string>("--proposal", "The proposal's id, from `ica auction show`.", "ID", required: true);
        reason = this.RequiredReasonOption();
    }

    protected override async Task<V1.Auction> ActAsync(Connection connection, CancellationToken cancel)
    {
        var request = new V1.ApproveOutcomeRequest
        {
            AuctionId = AuctionId,
            ProposalId = proposal(),
            Reason = reason(),
        };
        var response = await connection.CallAsync(
            options => connection.Auctions.ApproveOutcomeAsync(request, options),
            cancel
        );
        return response.Auction;
    }
}
