using Ica.Portal.Creating;
using Ica.Portal.SigningIn;
using Microsoft.AspNetCore.Mvc;

namespace Ica.Portal.Pages.Auctions;

/// <summary>Replaces the link of one bidder, or of all, after a confirmation.</summary>
internal sealed class InvitationsPage : SalePage
{
    /// <summary>The bidder whose link is to be replaced. Null stands for all.</summary>
    [BindProperty(SupportsGet = true)]
    public string? Bidder { get; set; }

    /// <summary>Whether the visitor has sent a form a second time, and so lost sight of its links.</summary>
    [BindProperty(SupportsGet = true)]
    public bool Repeated { get; set; }

    [BindProperty]
    public string? Reason { get; set; }

    /// <summary>Set while the visitor is asked to confirm.</summary>
    public string? ConfirmationId { get; private set; }

    public InvitationList? Invitations { get; private set; }

    public string InvitationsPath => $"{SalePath}/invitations";

    public string[] Invited =>
        [.. Sale.Spec.Bidders.Where(bidder => bidder.Simulated is null).Select(bidder => bidder.Name)];

    /// <summary>ReissueToken takes no request id, so a cookie names the one unused confirmation.</summary>
    private TokenCookie OpenConfirmation => new("ica-new-link", InvitationsPath, TimeSpan.FromDays(1));

    public IActionResult OnGetConfirm()
    {
        if (!CanAct || (Bidder is not null && !Invited.Contains(Bidder)))
            return Redirect(InvitationsPath);

        AskToConfirm();
        return Page();
    }

    public async Task<IActionResult> OnPostAsync(string? confirmationId)
    {
        var isUnused = confirmationId is not null && confirmationId == Cookies.Find(HttpContext, OpenConfirmation);
        if (!isUnused)
            return Redirect($"{InvitationsPath}?repeated=true");

        List<V1.BidderToken> tokens = [];
        var result = await TryAsync(() => ReissueAsync(tokens));
        if (tokens is [])
        {
            AskToConfirm();
            return result;
        }

        // Links that were made before a failure have replaced the old ones, and must be shown all the same.
        Cookies.Forget(HttpContext, OpenConfirmation);
        Invitations = InvitationList.Of(Sale, tokens, Request);
        return result;
    }

    private void AskToConfirm()
    {
        ConfirmationId = Guid.NewGuid().ToString("N");
        Cookies.Keep(HttpContext, OpenConfirmation, ConfirmationId);
    }

    private async Task<IActionResult> ReissueAsync(List<V1.BidderToken> tokens)
    {
        foreach (var name in Bidder is null ? Invited : [Bidder])
        {
            var request = new V1.ReissueTokenRequest
            {
                AuctionId = Sale.Id,
                Bidder = name,
                Reason = Reason ?? "",
            };
            var reply = await Auctions.ReissueTokenAsync(request);
            tokens.Add(reply.Token);
        }

        return Page();
    }
}
