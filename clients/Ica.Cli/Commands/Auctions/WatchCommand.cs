using Ica.Files;
using Ica.Reports.Auctions;

namespace Ica.Cli.Commands.Auctions;

internal sealed class WatchCommand : LeafCommand
{
    private readonly Terminal terminal;
    private readonly Func<string> id;
    private readonly Func<long> after;
    private readonly ServerOptions server;
    private readonly Func<bool> json;

    public WatchCommand(Terminal terminal)
        : base(
            "watch",
            "Print an auction's events as they happen, one a line, until it ends.",
            $"ica auction watch {AuctionCommands.SampleId}"
        )
    {
        this.terminal = terminal;
        id = this.AuctionIdArgument();
        after = Option<long>("--after", "The number of the last event already seen.", "N");
        server = ServerOptions.OrDefault(this);
        json = JsonFlag();
        Does(RunAsync);
    }

    private async Task RunAsync(CancellationToken cancel)
    {
        await using var connection = server.Connect();
        var auction = await connection.GetAuctionAsync(id(), cancel);

        var words = Wording.Of(auction.Spec.Direction);
        var line = new SettlementLine(terminal, progress => SettlementText.Describe(progress, words));
        var events = connection.WatchAsync(id(), after(), terminal.Say, cancel, line.Show);
        await foreach (var entry in events)
            terminal.Line(json() ? entry.ToString() : InWords(entry, auction.Spec));
    }

    private static string InWords(V1.Event entry, V1.AuctionSpec spec) =>
        $"{entry.Number, 5}  {AuctionText.Time(entry.Time)}  {AuctionText.Describe(entry, spec)}";
}
