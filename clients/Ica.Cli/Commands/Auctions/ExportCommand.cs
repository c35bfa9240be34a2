using Ica.Reports.Auctions;

namespace Ica.Cli.Commands.Auctions;

internal sealed class ExportCommand : LeafCommand
{
    private readonly Terminal terminal;
    private readonly Func<string> id;
    private readonly Func<string?> outputFolder;
    private readonly ServerOptions server;

    public ExportCommand(Terminal terminal)
        : base(
            "export",
            "Write the hash-chained history, and the outcome as JSON, CSV and HTML.",
            $"ica auction export {AuctionCommands.SampleId} --out sale"
        )
    {
        this.terminal = terminal;
        id = this.AuctionIdArgument();
        outputFolder = Option<string>("--out", "The folder to write to.", "DIR", required: true);
        server = ServerOptions.OrDefault(this);
        Does(RunAsync);
    }

    private async Task RunAsync(CancellationToken cancel)
    {
        await using var connection = server.Connect();
        var chain = await ReadChainAsync(connection, cancel);
        var events = chain.Select(link => V1.Event.Parser.ParseFrom(link.Payload));
        var export = new V1.AuctionExport
        {
            FormatVersion = 1,
            Chain = { chain },
            Events = { events },
        };
        if (export.Events[0].Created.Spec.Signed)
            export.FinalRecord = await ReadFinalRecordAsync(connection, chain.Count, cancel);

        var folder = Directory.CreateDirectory(outputFolder()!);
        ExportFiles.Write(folder.FullName, export);

        var history = Path.Combine(outputFolder()!, ExportFiles.HistoryName);
        var lastHash = AuctionText.Hash(chain[^1]);
        terminal.Line($"Wrote {chain.Count} events to {history}, and the report beside it. Last hash: {lastHash}");
        if (export.Events[0].Created.Spec.Signed)
            terminal.Line(SigningText.Signature(export));
    }

    /// <summary>Empty if there is none, or if the sale ended only after its chain was read.</summary>
    private async Task<string> ReadFinalRecordAsync(Connection connection, int lastEvent, CancellationToken cancel)
    {
        var request = new V1.GetAuctionRequest { AuctionId = id() };
        var reply = await connection.CallAsync(
            options => connection.Auctions.GetAuctionAsync(request, options),
            cancel
        );
        return reply.Auction.LastEvent == lastEvent ? reply.Auction.Signing?.FinalRecord ?? "" : "";
    }

    private async Task<List<V1.ChainedEvent>> ReadChainAsync(Connection connection, CancellationToken cancel)
    {
        var chain = new List<V1.ChainedEvent>();
        while (true)
        {
            var request = new V1.ListEventsRequest { AuctionId = id(), AfterEvent = chain.Count };
            var page = await connection.CallAsync(
                options => connection.Auctions.ListEventsAsync(request, options),
                cancel
            );
            if (page.Events.Count == 0)
                return chain;

            chain.AddRange(page.Events);
        }
    }
}
