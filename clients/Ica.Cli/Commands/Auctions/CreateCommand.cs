using Ica.Files;
using Ica.Reports;
using Ica.Reports.Auctions;

namespace Ica.Cli.Commands.Auctions;

internal sealed class CreateCommand : LeafCommand
{
    private const int MostRowsShown = 100;

    private readonly Terminal terminal;
    private readonly Func<string> path;
    private readonly Func<bool> dryRun;
    private readonly Func<string?> requestId;
    private readonly Func<Dialect> dialect;
    private readonly ServerOptions server;
    private readonly Func<bool> json;

    public CreateCommand(Terminal terminal)
        : base(
            "create",
            "Start an auction from a YAML or JSON file, and print the bidders' tokens.",
            "ica auction create examples/wind-farms.yaml"
        )
    {
        this.terminal = terminal;
        path = Argument<string>("FILE", "The auction.");
        dryRun = Option<bool>("--dry-run", "Only check the file, and show how it is understood. Needs no server.");
        requestId = Option<string>(
            "--request-id",
            "A repeat with the same id finds the first auction, and starts no other.",
            "ID"
        );
        dialect = DialectOptions.AddTo(this, terminal);
        server = ServerOptions.OrDefault(this);
        json = JsonFlag();
        Does(RunAsync);
    }

    private async Task RunAsync(CancellationToken cancel)
    {
        var request = new V1.CreateAuctionRequest
        {
            Spec = AuctionFile.Read(path(), dialect()),
            DryRun = dryRun(),
            RequestId = requestId() ?? Guid.NewGuid().ToString(),
        };

        await using var connection = dryRun() ? await server.ConnectOrHostAsync() : server.Connect();
        var created = await connection.CallAsync(
            options => connection.Auctions.CreateAuctionAsync(request, options),
            cancel
        );

        // With an id of the user's, this may be a repeat, and the first tokens may be in use.
        var isSurelyNew = !dryRun() && requestId() is null;
        if (isSurelyNew)
            await ReplaceLostTokensAsync(connection, created, cancel);

        if (json())
            terminal.Json(created);
        else
            Print(created);
    }

    /// <summary>If our first try was stored but its reply was lost, nobody has seen the tokens.</summary>
    private static async Task ReplaceLostTokensAsync(
        Connection connection,
        V1.CreateAuctionResponse created,
        CancellationToken cancel
    )
    {
        var remoteBidders = created.Auction.Spec.Bidders.Where(bidder => bidder.Simulated is null);
        var withoutToken = remoteBidders.Skip(created.Tokens.Count).ToArray();
        foreach (var bidder in withoutToken)
        {
            var token = await ReissueCommand.ReissueAsync(
                connection,
                created.Auction.Id,
                bidder.Name,
                reason: "",
                cancel
            );
            created.Tokens.Add(token);
        }
    }

    private void Print(V1.CreateAuctionResponse created)
    {
        terminal.Line(dryRun() ? "The file is valid. Nothing was started." : $"Auction {created.Auction.Id}");

        var summary = SaleSummary.Of(created);
        foreach (var term in summary.Terms)
            terminal.Line(term);

        if (dryRun())
        {
            foreach (var table in summary.Tables)
                PrintStart(table);
        }

        if (created.Tokens.Count > 0)
        {
            var rows = created.Tokens.Select(token => new[] { token.Bidder, token.Token });
            var bidder = Wording.Of(created.Auction.Spec.Direction).Bidder;
            terminal.Table([Wording.Title(bidder), "Token (shown only now)"], rows);
        }
    }

    private void PrintStart(TextTable table)
    {
        terminal.Line();
        terminal.WrappedTable(table.Headers, table.Rows.Take(MostRowsShown));
        if (table.Rows.Length > MostRowsShown)
            terminal.Line($"... and {table.Rows.Length - MostRowsShown} more; --json shows all.");
    }
}
