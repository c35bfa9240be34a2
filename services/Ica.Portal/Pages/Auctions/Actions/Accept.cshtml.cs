using Ica.Portal.Watching;
using Microsoft.AspNetCore.Mvc;

namespace Ica.Portal.Pages.Auctions.Actions;

internal sealed class AcceptPage : ActionPage
{
    public static IReadOnlyList<int> SearchTimesInSeconds { get; } = [1, 10, 60, 600, 3600];

    public override SaleAction Action => SaleAction.Accept;

    [BindProperty]
    public int SearchSeconds { get; set; } = 10;

    protected override async Task ActAsync()
    {
        var request = new V1.AcceptAllocationRequest
        {
            AuctionId = Sale.Id,
            Reason = Reason,
            SearchTime = new() { Seconds = SearchSeconds },
        };
        await Auctions.AcceptAllocationAsync(request);
    }
}
