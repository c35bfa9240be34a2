using System.Security.Cryptography;
using System.Text;
using Ica.Hosting;
using Ica.Portal.Watching;
using Microsoft.AspNetCore.Mvc;

namespace Ica.Portal.Pages.Auctions.Actions;

/// <summary>Says what an action will do, takes its reason, and carries it out. _Action.cshtml is its frame.</summary>
internal abstract class ActionPage : SalePage
{
    public abstract SaleAction Action { get; }

    /// <summary>Drawn when the form is first shown, and sent back with it.</summary>
    [BindProperty]
    public string? FormId { get; set; } = Guid.NewGuid().ToString();

    [BindProperty]
    public string? TypedReason { get; set; }

    public virtual bool TakesReason => true;

    public virtual bool NeedsReason => Action.IsFinal;

    /// <summary>Why no form is shown. A sent form still goes to the orchestrator, which knows a repeat.</summary>
    public virtual string? Obstacle => Action.Obstacle(Sale);

    /// <summary>The page that leads here.</summary>
    public virtual string BackPath => SalePath;

    public virtual string FormPath => $"{BackPath}/{Action.Name}";

    protected virtual string DonePath => $"{BackPath}?done={Action.Name}";

    protected string Reason
    {
        get
        {
            var reason = TypedReason?.Trim() ?? "";
            Require.That(reason is not "" || !NeedsReason, "", "give a reason, for the record");
            return reason;
        }
    }

    public Task<IActionResult> OnPostAsync() => TryAsync(CarryOutAsync);

    protected abstract Task ActAsync();

    /// <summary>The same for a repeat of the form, but not if the visitor went back and changed its contents.</summary>
    protected string RequestIdFor(string contents) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes($"{FormId} {contents}")));

    protected override async Task<bool> LoadAsync()
    {
        if (!await base.LoadAsync())
            return false;

        return CanAct ? true : throw Errors.Of(Grpc.Core.StatusCode.PermissionDenied, "an observer can change nothing");
    }

    private async Task<IActionResult> CarryOutAsync()
    {
        await ActAsync();
        return Redirect(DonePath);
    }
}
