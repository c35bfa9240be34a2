using System.Globalization;
using Ica.Reports.Auctions;
using Spectre.Console;

namespace Ica.Cli.Commands.Auctions;

internal sealed class ListCommand : LeafCommand
{
    private const int DefaultLimit = 50;
    private const int HighestLimit = 1_000_000;
    private const int LargestPage = 500;

    /// <summary>What the other columns leave of a page. Each auction keeps to one line, for scripts.</summary>
    private const int NameColumns = 34;

    private readonly Terminal terminal;
    private readonly Func<int?> limit;
    private readonly ServerOptions server;
    private readonly Func<bool> json;

    public ListCommand(Terminal terminal)
        : base("list", "List auctions, newest first.", "ica auction list --limit 10")
    {
        this.terminal = terminal;
        limit = Option<int?>("--limit", $"The most to list. Default: {DefaultLimit}.", "N");
        server = ServerOptions.OrDefault(this);
        json = JsonFlag();
        Does(RunAsync);
    }

    private async Task RunAsync(CancellationToken cancel)
    {
        await using var connection = server.Connect();
        var most = Require.InRange(limit() ?? DefaultLimit, 1, HighestLimit, "--limit");
        var listed = await ReadPagesAsync(connection, most, cancel);

        if (json())
            terminal.Json(listed);
        else
            terminal.Table(["Id", "Name", "State", ">Round", "Created"], listed.Auctions.Select(Row));
    }

    private static async Task<V1.ListAuctionsResponse> ReadPagesAsync(
        Connection connection,
        int most,
        CancellationToken cancel
    )
    {
        var listed = new V1.ListAuctionsResponse();
        do
        {
            var request = new V1.ListAuctionsRequest
            {
                PageSize = Math.Min(LargestPage, most - listed.Auctions.Count),
                PageToken = listed.NextPageToken,
            };
            var page = await connection.CallAsync(
                options => connection.Auctions.ListAuctionsAsync(request, options),
                cancel
            );

            listed.Auctions.AddRange(page.Auctions);
            listed.NextPageToken = page.NextPageToken;
        } while (listed.NextPageToken is not "" && listed.Auctions.Count < most);

        return listed;
    }

    private static string[] Row(V1.Auction auction) =>
        [
            auction.Id,
            Shortened(auction.Name),
            auction.State.Spelling(),
            $"{auction.Round}",
            AuctionText.Time(auction.CreateTime),
        ];

    private static string Shortened(string name)
    {
        if (name.GetCellWidth() <= NameColumns)
            return name;

        var start = new StringInfo(name);
        while (start.String.GetCellWidth() >= NameColumns)
            start.String = start.SubstringByTextElements(0, start.LengthInTextElements - 1);
        return $"{start.String}…";
    }
}
