using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Rules.Actions;

/// <summary>A strike, an announcement or a step of the approval. actions.proto describes each kind.</summary>
internal abstract record ActionEvent : AuctionEvent;

internal abstract record Strike(int Bidder, string Reason) : ActionEvent;

internal sealed record BidStruck(int Bidder, Report Bid, string Reason, string RequestId) : Strike(Bidder, Reason);

internal sealed record BidderStruck(int Bidder, string Reason) : Strike(Bidder, Reason);

internal sealed record OutcomeProposed(Finished Ending) : ActionEvent;

internal sealed record OutcomeApproved(string ProposalId, string Reason) : ActionEvent;

/// <param name="Bidder">Null for all bidders.</param>
internal sealed record Announced(int? Bidder, string Text, string RequestId) : ActionEvent;
