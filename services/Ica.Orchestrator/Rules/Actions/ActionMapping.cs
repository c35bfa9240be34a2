using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Messages;

namespace Ica.Orchestrator.Rules.Actions;

/// <summary>Maps the auctioneer's actions to the messages in which they are stored, and back.</summary>
internal static class ActionMapping
{
    public static V1.Event ToMessage(ActionEvent action) =>
        action switch
        {
            BidStruck struck => new() { BidStruck = ToMessage(struck) },
            BidderStruck struck => new() { BidderStruck = ToMessage(struck) },
            OutcomeProposed proposed => new() { OutcomeProposed = ToMessage(proposed) },
            OutcomeApproved approved => new() { OutcomeApproved = ToMessage(approved) },
            Announced announced => new() { Announced = ToMessage(announced) },
            _ => throw new ArgumentException($"No message holds a {action.GetType().Name}.", nameof(action)),
        };

    /// <summary>Null for an event of another kind.</summary>
    public static ActionEvent? ToDomain(V1.Event message) =>
        message switch
        {
            { BidStruck: { } struck } => ToDomain(struck),
            { BidderStruck: { } struck } => new BidderStruck(struck.Bidder, struck.Reason),
            { OutcomeProposed: { } proposed } => new OutcomeProposed(EventMapping.ToDomain(proposed.Ending)),
            { OutcomeApproved: { } approved } => new OutcomeApproved(approved.ProposalId, approved.Reason),
            { Announced: { } announced } => ToDomain(announced),
            _ => null,
        };

    public static V1.Proposal ToMessage(this Proposal proposal, Sale sale) =>
        new() { Id = proposal.Id, Outcome = sale.Restate(proposal.Ending.Outcome).ToMessage() };

    private static V1.BidStruck ToMessage(BidStruck struck) =>
        new()
        {
            Bidder = struck.Bidder,
            Bid = struck.Bid.ToMessage(),
            Reason = struck.Reason,
            RequestId = struck.RequestId,
        };

    private static BidStruck ToDomain(V1.BidStruck struck)
    {
        var bid = new Report(struck.Bid.Bundle.ToCore(), struck.Bid.Value);
        return new BidStruck(struck.Bidder, bid, struck.Reason, struck.RequestId);
    }

    private static V1.BidderStruck ToMessage(BidderStruck struck) =>
        new() { Bidder = struck.Bidder, Reason = struck.Reason };

    private static V1.OutcomeProposed ToMessage(OutcomeProposed proposed) =>
        new() { Ending = EventMapping.ToMessage(proposed.Ending) };

    private static V1.OutcomeApproved ToMessage(OutcomeApproved approved) =>
        new() { ProposalId = approved.ProposalId, Reason = approved.Reason };

    private static V1.Announced ToMessage(Announced announced)
    {
        var message = new V1.Announced { Text = announced.Text, RequestId = announced.RequestId };
        if (announced.Bidder is { } bidder)
            message.Bidder = bidder;
        return message;
    }

    private static Announced ToDomain(V1.Announced announced) =>
        new(announced.HasBidder ? announced.Bidder : null, announced.Text, announced.RequestId);
}
