using Ica.Orchestrator.Messages;
using EventKind = Ica.V1.Event.KindOneofCase;

namespace Ica.Orchestrator.Rules.Access;

/// <summary>Checks that an event's actor, if it has one, was allowed to cause it.</summary>
internal static class ActorAudit
{
    public static void Check(V1.Event entry, V1.AuctionSpec spec)
    {
        if (entry.TokenReissued is { } reissued && !spec.Bidders[reissued.Bidder].IsRemote())
            throw new AuditFaultException($"event {entry.Number} reissues the token of a bidder who has none");

        if (entry.Actor is { } actor && !MayCause(actor, entry, spec))
            throw new AuditFaultException($"{Require.Quote(actor.Name)} was not allowed to cause event {entry.Number}");
    }

    private static bool MayCause(V1.Actor actor, V1.Event entry, V1.AuctionSpec spec) =>
        actor.Role switch
        {
            V1.Role.Auctioneer when entry.ReportsReceived is { ByAuctioneer: false } => false,
            V1.Role.Auctioneer => actor.Organisation is "" || actor.Organisation == spec.Organisation,
            V1.Role.Bidder => MayBidderCause(actor.Name, entry, spec),
            _ => false,
        };

    private static bool MayBidderCause(string name, V1.Event entry, V1.AuctionSpec spec) =>
        entry.KindCase switch
        {
            EventKind.ReportsReceived when entry.ReportsReceived.ByAuctioneer => false,
            EventKind.ReportsReceived => spec.Bidders[entry.ReportsReceived.Bidder].Name == name,
            EventKind.Created or EventKind.Paused or EventKind.Resumed or EventKind.Cancelled => false,
            EventKind.AcceptanceOrdered or EventKind.TokenReissued => false,
            EventKind.BidStruck or EventKind.BidderStruck or EventKind.OutcomeApproved or EventKind.Announced => false,
            _ => true,
        };
}
