using Ica.Portal.Watching;
using Microsoft.AspNetCore.Mvc;

namespace Ica.Portal.Pages.Auctions.Actions;

internal sealed class ApprovePage : ActionPage
{
    public override SaleAction Action => SaleAction.Approve;

    /// <summary>Of the outcome that the visitor saw.</summary>
    [BindProperty]
    public string? ProposalId { get; set; }

    protected override async Task ActAsync()
    {
        var isReplaced = Sale.Proposal is { } current && current.Id != ProposalId;
        Require.That(!isReplaced, "", "the outcome has changed since you saw it, so check it again");

        var request = new V1.ApproveOutcomeRequest
        {
            AuctionId = Sale.Id,
            ProposalId = ProposalId ?? "",
            Reason = Reason,
        };
        await Auctions.ApproveOutcomeAsync(request);
    }
}
