using Ica.Files;
using Ica.Reports.Auctions;

namespace Ica.Cli.Commands.Bidders;

internal sealed class ExportCommand : LeafCommand
{
    private readonly Terminal terminal;
    private readonly Func<string> path;
    private readonly ServerOptions server;

    public ExportCommand(Terminal terminal)
        : base("export", "Write the open queries to a CSV or xlsx sheet.", "ica bidder export round.xlsx")
    {
        this.terminal = terminal;
        path = Argument<string>("FILE", "The sheet to write.");
        server = ServerOptions.OrDefault(this, secret: "token");
        Does(RunAsync);
    }

    public static void Write(Terminal terminal, string path, V1.BidderView view)
    {
        var round = view.RequireOpenRound();
        AnswerSheet.Write(path, view);
        terminal.Line($"Wrote round {round.Round} to {path}. It {ScheduleText.Deadline(round, view.Schedule)}.");
    }

    private async Task RunAsync(CancellationToken cancel)
    {
        await using var bidder = BidderClient.Connect(server, terminal);
        Write(terminal, path(), await bidder.GetViewAsync(cancel));
    }
}
