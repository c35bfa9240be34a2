using System.Collections.Immutable;

namespace Ica.Orchestrator.Auctions;

/// <summary>One bidder's latest word in a round.</summary>
/// <param name="Answers">The answers by the ids of their queries.</param>
internal sealed record Sheet(
    ImmutableDictionary<int, Answer> Answers,
    ImmutableList<Report> Bids,
    bool IsConfirmed,
    int Submissions
)
{
    public static Sheet Blank { get; } = new([], [], IsConfirmed: false, Submissions: 0);

    /// <summary>Whether the auctioneer has struck one of its answers or bids.</summary>
    public bool HasLostBid { get; init; }

    /// <summary>Counts its changes, so that a bidder can make sure that it overwrites only what it has seen.</summary>
    public int Version { get; init; }

    /// <summary>
    /// A later answer to a query, or a later bid on a bundle, replaces the earlier one. A withdrawal removes it.
    /// </summary>
    public Sheet With(Submission submission)
    {
        var newAnswers = submission.Answers.Select(answer => KeyValuePair.Create(answer.QueryId, answer));
        var keptAnswers = Answers.RemoveRange(submission.WithdrawnAnswers);

        var replacedBundles = submission.Bids.Select(bid => bid.Bundle);
        var droppedBundles = replacedBundles.Concat(submission.WithdrawnBids).ToHashSet();
        var keptBids = Bids.RemoveAll(bid => droppedBundles.Contains(bid.Bundle));
        return this with
        {
            Answers = keptAnswers.SetItems(newAnswers),
            Bids = keptBids.AddRange(submission.Bids),
            IsConfirmed = IsConfirmed || submission.Confirms,
            Submissions = Submissions + 1,
            Version = Version + 1,
        };
    }
}
