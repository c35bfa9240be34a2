using Google.Protobuf.WellKnownTypes;
using Ica.Files;

namespace Ica.Cli.Commands.Auctions;

internal sealed class ExtendCommand : ActionCommand
{
    private readonly Func<string?> extension;
    private readonly Func<string> reason;

    public ExtendCommand(Terminal terminal)
        : base(
            terminal,
            "extend",
            "Move the open round's deadline later.",
            $"ica auction extend {AuctionCommands.SampleId} --by 2h"
        )
    {
        extension = Option<string>("--by", "How much later, such as 30m, 2h or 1d.", "DURATION", required: true);
        reason = this.ReasonOption();
    }

    protected override async Task<V1.Auction> ActAsync(Connection connection, CancellationToken cancel)
    {
        var request = new V1.ExtendRoundRequest
        {
            AuctionId = AuctionId,
            Reason = reason(),
            Extension = ParseExtension(extension()!),
            RequestId = Guid.NewGuid().ToString(),
        };
        var response = await connection.CallAsync(
            options => connection.Auctions.ExtendRoundAsync(request, options),
            cancel
        );
        return response.Auction;
    }

    private static Duration ParseExtension(string text)
    {
        if (DurationText.Parse(text) is not { } length)
            throw new InputException("--by", $"{Require.Quote(text)} is not a duration such as 30m, 2h or 1d");

        return length.ToDuration();
    }
}
