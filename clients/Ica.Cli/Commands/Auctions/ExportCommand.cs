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
        var export = await ExportReader.ReadAsync(
            afterEvent => ListEventsAsync(connection, afterEvent, cancel),
            () => connection.GetAuctionAsync(id(), cancel)
        );

        var folder = Directory.CreateDirectory(outputFolder()!);
        ExportFiles.Write(folder.FullName, export);

        var history = Path.Combine(outputFolder()!, ExportFiles.HistoryName);
        var lastHash = AuctionText.Hash(export.Chain[^1]);
        var events = export.Chain.Count;
        terminal.Line($"Wrote {events} events to {history}, and the report beside it. Last hash: {lastHash}");
        if (export.Events[0].Created.Spec.Signed)
            terminal.Line(SigningText.Signature(export));
    }

    private Task<V1.ListEventsResponse> ListEventsAsync(
        Connection connection,
        long afterEvent,
        CancellationToken cancel
    )
    {
        var request = new V1.ListEventsRequest { AuctionId = id(), AfterEvent = afterEvent };
        return connection.CallAsync(options => connection.Auctions.ListEventsAsync(request, options), cancel);
    }
}
