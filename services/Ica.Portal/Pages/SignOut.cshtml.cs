using Ica.Portal.Pages.Shared;
using Ica.Portal.SigningIn;
using Microsoft.AspNetCore.Mvc;

namespace Ica.Portal.Pages;

internal sealed class SignOutPage : PortalPage
{
    public IActionResult OnGet() => Redirect("/");

    public IActionResult OnPost()
    {
        Cookies.Forget(HttpContext, TokenCookie.Auctioneer);
        return Redirect("/");
    }
}
