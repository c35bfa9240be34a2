using Ica.Portal.Pages.Shared;
using Microsoft.AspNetCore.Mvc;

namespace Ica.Cli.Demo.Pages;

/// <summary>The outcome beside the optimum. Only here, after the sale, do all true values come together.</summary>
internal sealed class ComparisonPage : PortalPage
{
    [FromRoute]
    public string AuctionId { get; set; } = "";

    public Score Outcome { get; private set; } = null!;

    public Score Optimum { get; private set; } = null!;

    public double EfficiencyPercent => Math.Round(100 * Outcome.Welfare / Optimum.Welfare, digits: 1);

    public async Task<IActionResult> OnGetAsync()
    {
        var services = Orchestrator.For(token: "", HttpContext);
        var auctions = new V1.AuctionService.AuctionServiceClient(services);
        var reply = await auctions.GetAuctionAsync(new() { AuctionId = AuctionId });
        if (reply.Auction.Outcome is not { } outcome || !Game.IsPlayedIn(reply.Auction.Spec.Catalogue))
            return NotFound();

        var valuation = new V1.ValuationService.ValuationServiceClient(services);
        var request = new V1.GetOptimumRequest { Instance = Game.InstanceOf(Game.Players), WithPayments = true };
        var optimum = await valuation.GetOptimumAsync(request);

        Outcome = new Score(outcome.Awards);
        Optimum = new Score(optimum.Awards);
        return Page();
    }
}
