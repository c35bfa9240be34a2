using Grpc.Core;
using Ica.Portal.Calls;
using Ica.Portal.Pages.Shared;
using Ica.Portal.SigningIn;
using Microsoft.AspNetCore.Mvc;

namespace Ica.Portal.Pages;

/// <summary>Trades an auctioneer's or observer's key for a cookie.</summary>
internal sealed class SignInPage : PortalPage
{
    /// <summary>The page that the visitor wanted.</summary>
    [BindProperty(SupportsGet = true)]
    public string? Then { get; set; }

    public Task<IActionResult> OnPostAsync([FromForm] string? key) => TryAsync(() => SignInAsync(key?.Trim() ?? ""));

    private async Task<IActionResult> SignInAsync(string key)
    {
        Require.That(key is not "" && await IsValidAsync(key), "", "that is not a key of this server");

        Cookies.Keep(HttpContext, TokenCookie.Auctioneer, key);
        return Redirect(Url.IsLocalUrl(Then) ? Then : "/auctions");
    }

    private async Task<bool> IsValidAsync(string key)
    {
        try
        {
            var auctions = new V1.AuctionService.AuctionServiceClient(Orchestrator.For(key, HttpContext));
            await auctions.GetCallerAsync(new());
            return true;
        }
        catch (RpcException refusal) when (Problem.NeedsSignIn(refusal))
        {
            return false;
        }
    }
}
