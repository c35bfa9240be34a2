using Grpc.Core;
using Ica.Hosting;
using Ica.Portal.Pages.Shared;
using Ica.Portal.SigningIn;
using Microsoft.AspNetCore.Mvc;

namespace Ica.Portal.Pages;

/// <summary>Trades a bidder's invitation for a cookie.</summary>
internal sealed class JoinPage : PortalPage
{
    /// <summary>The bidder came here because its sign-in had ended.</summary>
    [BindProperty(SupportsGet = true)]
    public bool Again { get; set; }

    public Task<IActionResult> OnPostAsync([FromForm] string? invitation) =>
        TryAsync(() => JoinAsync(Invitation.TokenIn(invitation ?? "")));

    private async Task<IActionResult> JoinAsync(string token)
    {
        var seat = Seat.Of(await ViewOfAsync(token));
        Cookies.Keep(HttpContext, TokenCookie.Of(seat), token);
        return Redirect(seat.Path);
    }

    private async Task<V1.BidderView> ViewOfAsync(string token)
    {
        try
        {
            var bidder = new V1.BidderService.BidderServiceClient(Orchestrator.For(token, HttpContext));
            var reply = await bidder.GetViewAsync(new());
            return reply.View;
        }
        catch (RpcException refusal) when (!Errors.IsTransient(refusal))
        {
            throw new InputException(
                "",
                "this invitation is cut short or was replaced; ask the auctioneer for a new one"
            );
        }
    }
}
