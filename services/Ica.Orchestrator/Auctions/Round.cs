using System.Collections.Immutable;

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
    /// <summary>Whether the round waits for nobody.</summary>
    public bool IsComplete => !Enumerable.Range(0, Sheets.Count).Any(Awaits);

    public IReadOnlyList<Query> QueriesOf(int bidder) => Plan.Queries[bidder];

    public bool Awaits(int bidder) => Plan.Addresses(bidder) && !Sheets[bidder].IsConfirmed;

    public Round With(int bidder, Submission submission) =>
        this with
        {
            Sheets = Sheets.SetItem(bidder, Sheets[bidder].With(submission)),
        };
}
