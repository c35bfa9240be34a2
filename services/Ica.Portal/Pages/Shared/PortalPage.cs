using Ica.Portal.Calls;
using Ica.Portal.Live;
using Ica.Portal.SigningIn;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Mvc.RazorPages;
using Microsoft.Extensions.DependencyInjection;

namespace Ica.Portal.Pages.Shared;

/// <summary>An entry of the bar at the top of a page.</summary>
internal sealed record Link(string Text, string Path);

/// <summary>Who is signed in, and the address that signs them out.</summary>
internal sealed record SignedIn(string Name, string SignOutPath);

/// <summary>What every page has, and what the layout shows around it.</summary>
internal abstract class PortalPage : PageModel
{
    public virtual IReadOnlyList<Link> Navigation => [];

    public virtual SignedIn? Visitor => null;

    /// <summary>Set for a page that follows its auction by itself.</summary>
    public virtual Following? Following => null;

    /// <summary>The clock by which countdowns run.</summary>
    public DateTimeOffset ServerTime { get; protected set; } = DateTimeOffset.UtcNow;

    /// <summary>Why the form that was sent is shown again.</summary>
    public string? Refusal { get; protected set; }

    protected OrchestratorLink Orchestrator => HttpContext.RequestServices.GetRequiredService<OrchestratorLink>();

    protected TokenCookies Cookies => HttpContext.RequestServices.GetRequiredService<TokenCookies>();

    /// <summary>Carries out a form. If that is refused, the page is shown again with the reason.</summary>
    protected async Task<IActionResult> TryAsync(Func<Task<IActionResult>> act)
    {
        try
        {
            return await act();
        }
        catch (Exception error) when (Problem.BelongsInForm(error))
        {
            Refusal = Problem.Of(error).Message;
            return Page();
        }
    }
}
