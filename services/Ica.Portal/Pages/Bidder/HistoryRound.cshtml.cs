using Ica.Portal.Records;

namespace Ica.Portal.Pages.Bidder;

internal sealed class HistoryRoundPage : BidderPage
{
    public int Number { get; private set; }

    public PastRound Round { get; private set; } = null!;

    public V1.ListSubmissionsResponse Sent { get; private set; } = new();

    /// <param name="before">A page token of the submissions.</param>
    public async Task OnGetAsync(int number, string? before)
    {
        Number = number;
        Round = new PastRound(View, number, await Bidder.GetRoundAsync(new() { Round = number }));
        Sent = await Bidder.ListSubmissionsAsync(new() { Round = number, PageToken = before ?? "" });
    }
}
