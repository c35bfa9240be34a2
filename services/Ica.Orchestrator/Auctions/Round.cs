using System.Collections.Immutable;
using Ica.Orchestrator.Rules.Extensions;

namespace Ica.Orchestrator.Auctions;

/// <summary>A round's queries, and each bidder's sheet of answers.</summary>
/// <param name="Deadline">Null if all bidders are simulated.</param>
internal sealed record Round(
    int Number,
    RoundPlan Plan,
    DateTimeOffset OpenedAt,
    DateTimeOffset? Deadline,
    ImmutableList<Sheet> Sheets
)
{
    /// <summary>Set once bidders have used extension rights.</summary>
    public ExtraTime? ExtraTime { get; init; }

    /// <summary>The bidders who have not confirmed, and still can.</summary>
    public IEnumerable<int> StillAwaited =>
        Enumerable.Range(0, Sheets.Count).Where(bidder => Awaits(bidder) && !IsOverFor(bidder));

    /// <summary>Whether the round waits for nobody.</summary>
    public bool IsComplete => !StillAwaited.Any();

    public IReadOnlyList<Query> QueriesOf(int bidder) => Plan.Queries[bidder];

    public bool Awaits(int bidder) => Plan.Addresses(bidder) && !Sheets[bidder].IsConfirmed;

    public bool GivesExtraTimeTo(int bidder) => ExtraTime?.Bidders.Contains(bidder) == true;

    /// <summary>Whether the round goes on only for other bidders.</summary>
    public bool IsOverFor(int bidder) => ExtraTime is not null && !GivesExtraTimeTo(bidder);

    public DateTimeOffset? DeadlineOf(int bidder) => IsOverFor(bidder) ? ExtraTime!.OrdinaryDeadline : Deadline;

    public Round With(int bidder, Submission submission) =>
        this with
        {
            Sheets = Sheets.SetItem(bidder, Sheets[bidder].With(submission)),
        };
}
