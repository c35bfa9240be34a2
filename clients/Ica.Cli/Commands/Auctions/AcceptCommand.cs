using Google.Protobuf.WellKnownTypes;

namespace Ica.Cli.Commands.Auctions;

internal sealed class AcceptCommand : LeafCommand
{
    private const double LeastSeconds = 1;
    private const double MostSeconds = TimeSpan.SecondsPerHour;

    private readonly Terminal terminal;
    private readonly Func<string> id;
    private readonly Func<string?> reason;
    private readonly Func<double?> searchTime;
    private readonly ServerOptions server;
    private readonly Func<bool> json;

    public AcceptCommand(Terminal terminal)
        : base(
            "accept",
            "End a long settlement with the best allocation found. Its gap goes on the record.",
            $"ica auction accept {AuctionCommands.SampleId} --reason \"the result is due today\""
        )
    {
        this.terminal = terminal;
        id = this.AuctionIdArgument();
        reason = Option<string>("--reason", "Kept in the history.", "TEXT");
        searchTime = Option<double?>(
            "--search-time",
            "How long to search for the rival allocations that set the payments. Default: 10.",
            "SECONDS"
        );
        server = ServerOptions.OrDefault(this);
        json = JsonFlag();
        Does(RunAsync);
    }

    private async Task RunAsync(CancellationToken cancel)
    {
        var request = new V1.AcceptAllocationRequest { AuctionId = id(), Reason = reason() ?? "" };
        if (searchTime() is { } seconds)
        {
            Require.InRange(seconds, LeastSeconds, MostSeconds, "--search-time");
            request.SearchTime = TimeSpan.FromSeconds(seconds).ToDuration();
        }

        await using var connection = server.Connect();
        var response = await connection.CallAsync(
            options => connection.Auctions.AcceptAllocationAsync(request, options),
            cancel
        );

        AuctionPrinter.Print(terminal, response.Auction, json());
    }
}
