using Ica.Portal.Pages.Shared;
using Ica.Portal.SigningIn;
using Microsoft.AspNetCore.Mvc;

namespace Ica.Portal.Pages.Bidder;

/// <summary>It does not ask the orchestrator, so that signing out always works.</summary>
internal sealed class SignOutPage : PortalPage
{
    public IActionResult OnGet() => Redirect("/");

    public IActionResult OnPost([FromRoute] string seat)
    {
        Cookies.Forget(HttpContext, TokenCookie.Of(new Seat(seat)));
        return Redirect("/");
    }
}
