using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Rules.Extensions;

internal sealed record ExtensionRightsUsed(int Round, IReadOnlyList<int> Bidders, DateTimeOffset Deadline)
    : AuctionEvent
{
    /// <summary>The round's deadline becomes theirs, so pauses, outages and extensions move theirs alone.</summary>
    public Round ApplyTo(Round round) =>
        round with
        {
            Deadline = Deadline,
            ExtraTime = new ExtraTime(Bidders.ToHashSet(), round.Deadline),
        };
}

/// <summary>The part of a round after its ordinary deadline, which is only for bidders who used a right.</summary>
internal sealed record ExtraTime(IReadOnlySet<int> Bidders, DateTimeOffset? OrdinaryDeadline);
