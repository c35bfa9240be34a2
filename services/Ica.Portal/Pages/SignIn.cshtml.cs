using Grpc.Core;
using Ica.Portal.Calls;
using Ica.Portal.Pages.Shared;
using Ica.Portal.SigningIn;
using Microsoft.AspNetCore.Mvc;

namespace Ica.Portal.Pages;

/// <summary>Trades an auctioneer's or observer's key for a cookie, or sends them to the identity provider.</summary>
internal sealed class SignInPage(ProviderSignIn provider) : PortalPage
{
    /// <summary>The page that the visitor wanted.</summary>
    [BindProperty(SupportsGet = true)]
    public string? Then { get; set; }

    /// <summary>Null if only keys are taken.</summary>
    public string? ProviderLink =>
        provider.IsOffered ? $"/sign-in?handler=provider&then={Uri.EscapeDataString(NextPage)}" : null;

    private string NextPage => Url.IsLocalUrl(Then) ? Then : "/auctions";

    public void OnGet(ProviderFailure? failure) => Refusal = failure is null ? null : Explain(failure.Value);

    public async Task<IActionResult> OnGetProviderAsync()
    {
        if (!provider.IsOffered)
            return NotFound();

        await provider.StartAsync(HttpContext, NextPage);
        return new EmptyResult();
    }

    public Task<IActionResult> OnPostAsync([FromForm] string? key) => TryAsync(() => SignInAsync(key?.Trim() ?? ""));

    private static string Explain(ProviderFailure failure) =>
        failure switch
        {
            ProviderFailure.Unreachable => "Your account cannot be checked at the moment. Try again shortly.",
            ProviderFailure.TokenRefused =>
                "You signed in, but this server is not set up to accept that sign-in. Tell its operator.",
            ProviderFailure.NoAccess =>
                "Your account may neither run nor observe sales here. Ask your administrator for access.",
            _ => "The sign-in was cancelled or did not finish. Try again.",
        };

    private async Task<IActionResult> SignInAsync(string key)
    {
        Require.That(key is not "" && await IsValidAsync(key), "", "that is not a key of this server");

        Cookies.Keep(HttpContext, TokenCookie.Auctioneer, key);
        return Redirect(NextPage);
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
