using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Messages;

namespace Ica.Orchestrator.Rules.Actions;

/// <summary>An outcome that the auctioneer alone may see.</summary>
/// <param name="Id">The hash of the event that proposed it, in hexadecimal.</param>
internal sealed record Proposal(string Id, Finished Ending);

/// <summary>Where the approval of a sale's outcome stands.</summary>
internal sealed record Approval
{
    public static Approval NotBegun { get; } = new();

    /// <summary>The latest proposal, unless a strike has voided it.</summary>
    public Proposal? Proposal { get; private init; }

    public bool IsGiven { get; private init; }

    /// <summary>Once the auctioneer has seen an outcome, no strike brings further rounds.</summary>
    public bool HasEndedBidding { get; private init; }

    /// <summary>The event that records a computed outcome.</summary>
    public static AuctionEvent EventFor(Finished computed, Sale sale) =>
        sale.Spec.RequiresApproval ? new OutcomeProposed(computed) : computed;

    /// <summary>Why the history cannot take the approval, or null if it can.</summary>
    public static string? Objection(History history, OutcomeApproved approved)
    {
        if (history.PendingProposal is not { } proposal)
            return "no outcome awaits approval";
        return proposal.Id == approved.ProposalId
            ? null
            : "proposal_id: another outcome awaits approval; look at the auction again, and name its proposal";
    }

    public Approval After(RecordedEvent recorded) =>
        recorded.Event switch
        {
            OutcomeProposed proposed => this with
            {
                Proposal = new Proposal(Convert.ToHexStringLower(recorded.Hash.Span), proposed.Ending),
                HasEndedBidding = true,
            },
            OutcomeApproved => this with { IsGiven = true },
            Strike => this with { Proposal = null },
            _ => this,
        };

    /// <summary>Whether this very outcome was approved.</summary>
    public bool Covers(Outcome outcome) => IsGiven && Proposal!.Ending.Outcome.ToMessage().Equals(outcome.ToMessage());
}
