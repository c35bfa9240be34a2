using System.Collections.Immutable;

namespace Ica.Orchestrator.Auctions;

/// <summary>A round's queries, and each bidder's sheet of answers.</summary>
internal sealed record Round(
    V1.RoundOpened Opened,
    DateTimeOffset OpenedAt,
    DateTimeOffset? Deadline,
    ImmutableList<Sheet> Sheets
)
{
    public int Number => Opened.Round;

    public IReadOnlyList<V1.Query> Queries(int bidder) => Opened.Queries[bidder].Queries;

    /// <summary>Whether the round waits for this bidder. One who is asked nothing need not confirm.</summary>
    public bool Awaits(int bidder) => !Sheets[bidder].Confirmed && (Opened.Supplementary || Queries(bidder).Count > 0);
}

/// <summary>One bidder's latest word in a round.</summary>
internal sealed record Sheet(
    ImmutableDictionary<int, V1.Answer> Answers,
    ImmutableList<Report> Bids,
    bool Confirmed,
    int Submissions
)
{
    public static Sheet Blank { get; } = new([], [], false, 0);

    public Sheet With(V1.Submission submission)
    {
        var bids = submission.Bids.Select(bid => new Report(bid.Bundle.ToCore(), bid.Value)).ToArray();
        var replaced = bids.Select(bid => bid.Bundle).ToHashSet();
        return new(
            Answers.SetItems(submission.Answers.Select(answer => KeyValuePair.Create(answer.QueryId, answer))),
            Bids.RemoveAll(bid => replaced.Contains(bid.Bundle)).AddRange(bids),
            Confirmed || submission.Confirm,
            Submissions + 1
        );
    }
}
