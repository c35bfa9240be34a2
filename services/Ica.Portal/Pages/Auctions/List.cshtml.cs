using Ica.Portal.Creating;
using Microsoft.AspNetCore.Mvc;

namespace Ica.Portal.Pages.Auctions;

/// <summary>The sales, newest first, a page at a time.</summary>
internal sealed class ListPage : AuctioneerPage
{
    public const int PageSize = 25;

    /// <summary>The orchestrator's token for the page. Null for the first.</summary>
    [BindProperty(SupportsGet = true)]
    public string? From { get; set; }

    public V1.ListAuctionsResponse Listed { get; private set; } = new();

    public static string PathOf(V1.Auction sale) =>
        Rehearsal.IsMarked(sale) ? Rehearsal.PathOf(sale.Id) : $"/auctions/{sale.Id}";

    /// <summary>A list does not say whether a sale that computes is awaiting approval.</summary>
    public static (string Text, string Tone) BadgeOf(V1.Auction sale) =>
        sale.State switch
        {
            V1.AuctionState.Open => ("Open for bids", ""),
            V1.AuctionState.Paused => ("Paused", "warning"),
            V1.AuctionState.Finished => ("Finished", "success"),
            V1.AuctionState.Cancelled => ("Cancelled", "error"),
            V1.AuctionState.Failed => ("Failed", "error"),
            _ => ("In progress", ""),
        };

    public async Task OnGetAsync() =>
        Listed = await Auctions.ListAuctionsAsync(new() { PageSize = PageSize, PageToken = From ?? "" });
}
