namespace Ica.Orchestrator.Auctions;

/// <summary>What a bidder sends in one batch.</summary>
/// <param name="Bids">Bids on bundles of the bidder's own choice.</param>
/// <param name="Confirms">The bidder has finished the round.</param>
internal sealed record Submission(int Round, IReadOnlyList<Answer> Answers, IReadOnlyList<Report> Bids, bool Confirms)
{
    /// <summary>The ids of the queries whose answers the bidder takes back.</summary>
    public IReadOnlyList<int> WithdrawnAnswers { get; init; } = [];

    /// <summary>The bundles whose bids of this round the bidder takes back.</summary>
    public IReadOnlyList<Bundle> WithdrawnBids { get; init; } = [];
}

/// <summary>Proof that a submission was recorded.</summary>
/// <param name="EventHash">The hash of its event, in hexadecimal.</param>
/// <param name="Fingerprint">Equal for equal submissions, so that a repeat is known without keeping the first.</param>
internal sealed record Receipt(string EventHash, DateTimeOffset Time, string Fingerprint)
{
    /// <param name="recorded">An event of the kind <see cref="ReportsReceived"/>.</param>
    public static Receipt For(RecordedEvent recorded)
    {
        var received = (ReportsReceived)recorded.Event;
        return new Receipt(Convert.ToHexStringLower(recorded.Hash.Span), recorded.Time, received.Fingerprint);
    }
}
