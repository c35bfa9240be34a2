using Google.Protobuf.WellKnownTypes;
using Ica.Files;

namespace Ica.Cli.Commands.Auctions;

internal sealed class ExtendCommand : LeafCommand
{
    private readonly Terminal terminal;
    private readonly Func<string> id;
    private readonly Func<string?> extension;
    private readonly Func<string> reason;
    private readonly ServerOptions server;
    private readonly Func<bool> json;

    public ExtendCommand(Terminal terminal)
        : base(
            "extend",
            "Move the open round's deadline later.",
            $"ica auction extend {AuctionCommands.SampleId} --by 2h"
        )
    {
        this.terminal = terminal;
        id = this.AuctionIdArgument();
        extension = Option<string>("--by", "How much later, such as 30m, 2h or 1d.", "DURATION", required: true);
        reason = this.ReasonOption();
        server = ServerOptions.OrDefault(this);
        json = JsonFlag();
        Does(RunAsync);
    }

    private async Task RunAsync(CancellationToken cancel)
    {
        await using var connection = server.Connect();
        var request = new V1.ExtendRoundRequest
        {
            AuctionId = id(),
            Reason = reason(),
            Extension = ParseExtension(extension()!),
            RequestId = Guid.NewGuid().ToString(),
        };
        var response = await connection.CallAsync(
            options => connection.Auctions.ExtendRoundAsync(request, options),
            cancel
        );

        AuctionPrinter.Print(terminal, response.Auction, json());
    }

    private static Duration ParseExtension(string text)
    {
        if (DurationText.Parse(text) is not { } length)
            throw new InputException("--by", $"{Require.Quote(text)} is not a duration such as 30m, 2h or 1d");

        return length.ToDuration();
    }
}
