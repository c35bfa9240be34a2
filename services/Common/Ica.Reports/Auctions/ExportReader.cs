namespace Ica.Reports.Auctions;

/// <summary>Gathers an auction's export from its server.</summary>
internal static class ExportReader
{
    private const int FormatVersion = 1;

    /// <param name="listEvents">Gives the page of the history that follows the event with a number.</param>
    /// <param name="getAuction">Gives the auction as it stands.</param>
    public static async Task<V1.AuctionExport> ReadAsync(
        Func<long, Task<V1.ListEventsResponse>> listEvents,
        Func<Task<V1.Auction>> getAuction
    )
    {
        var export = new V1.AuctionExport { FormatVersion = FormatVersion };
        while (await listEvents(export.Chain.Count) is { Events.Count: > 0 } page)
            export.Chain.AddRange(page.Events);

        export.Events.AddRange(export.Chain.Select(link => V1.Event.Parser.ParseFrom(link.Payload)));
        if (export.Events[0].Created.Spec.Signed)
            export.FinalRecord = FinalRecordOf(await getAuction(), export.Chain.Count);

        return export;
    }

    /// <summary>Empty if there is none, or if the sale ended only after its chain was read.</summary>
    private static string FinalRecordOf(V1.Auction auction, int lastEvent) =>
        auction.LastEvent == lastEvent ? auction.Signing?.FinalRecord ?? "" : "";
}
