using Ica.Portal.Pages.Shared;
using Ica.Portal.SigningIn;
using Microsoft.AspNetCore.Mvc;

namespace Ica.Cli.Demo.Pages;

/// <summary>Explains the game. Each start is a sale of its own, so it can be played again.</summary>
internal sealed class WelcomePage : PortalPage
{
    public async Task<IActionResult> OnPostAsync()
    {
        var auctions = new V1.AuctionService.AuctionServiceClient(Orchestrator.For(token: "", HttpContext));
        var created = await auctions.CreateAuctionAsync(new() { Spec = Game.Spec() });
        return Redirect(Invitation.Link(Request, created.Tokens.Single().Token));
    }
}
