using Grpc.Core;
using Ica.Portal.Calls;
using Microsoft.AspNetCore.Mvc;

namespace Ica.Portal.Pages.Auctions;

/// <summary>How far a rehearsal has come, and its outcome beside the best possible one.</summary>
internal sealed class RehearsalPage : SalePage
{
    /// <summary>The outcome is not kept waiting for an optimum that is hard to find.</summary>
    private static readonly TimeSpan LongestMeasurement = TimeSpan.FromSeconds(20);

    /// <summary>Null while it runs, and if the optimum is out of reach or no fair measure.</summary>
    public V1.MeasureAuctionResponse? Measured { get; private set; }

    public bool IsRunning => Sale.State is V1.AuctionState.Computing or V1.AuctionState.Open or V1.AuctionState.Paused;

    public int UnitsLeft =>
        Sale.Spec.Catalogue.ToCore().LeftBy(Sale.Outcome.Awards.Select(award => award.Bundle.ToCore())).Size;

    /// <summary>The optimum heeds no caps, so beside it a capped sale would seem to have failed.</summary>
    public bool CapsBidders =>
        Sale.Spec.Limits.Count + Sale.Spec.SetAsides.Count > 0
        || Sale.Spec.Bidders.Any(bidder => bidder.HasDeposit || bidder.Limits.Count > 0);

    public bool HasReservePrices => Sale.Spec.Catalogue.Goods.Any(good => good.ReservePrice > 0);

    public async Task<IActionResult> OnGetAsync()
    {
        var hasRealBidders = Sale.Spec.Bidders.Any(bidder => bidder.Simulated is null);
        if (hasRealBidders)
            return Redirect(SalePath);

        if (Sale.Outcome is not null && !CapsBidders)
            Measured = await MeasureAsync();
        return Page();
    }

    private async Task<V1.MeasureAuctionResponse?> MeasureAsync()
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(HttpContext.RequestAborted);
        patience.CancelAfter(LongestMeasurement);
        try
        {
            var experiments = new V1.ExperimentService.ExperimentServiceClient(Calls);
            var request = new V1.MeasureAuctionRequest { AuctionId = Sale.Id };
            return await experiments.MeasureAuctionAsync(request, cancellationToken: patience.Token);
        }
        catch (RpcException error) when (!Problem.NeedsSignIn(error))
        {
            return null;
        }
    }
}
