namespace Ica.Portal.Watching;

/// <summary>Reads parts of one sale's history.</summary>
internal sealed class SaleHistory(V1.AuctionService.AuctionServiceClient auctions, string saleId)
{
    public static V1.Event EventOf(V1.ChainedEvent link) => V1.Event.Parser.ParseFrom(link.Payload);

    public async Task<V1.ListEventsResponse> PageAfterAsync(long afterEvent) =>
        await auctions.ListEventsAsync(new() { AuctionId = saleId, AfterEvent = afterEvent });

    /// <summary>The events with the numbers from the first to the last, as far as they exist.</summary>
    public async Task<List<V1.ChainedEvent>> ReadAsync(long first, long last)
    {
        var count = (int)(last - first + 1);
        var links = new List<V1.ChainedEvent>();
        while (links.Count < count && await PageAfterAsync(first - 1 + links.Count) is { Events.Count: > 0 } page)
            links.AddRange(page.Events.Take(count - links.Count));

        return links;
    }
}
