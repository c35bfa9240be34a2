namespace Ica.Orchestrator.Auctions;

/// <summary>A question to one bidder.</summary>
internal abstract record Query
{
    /// <summary>Numbers the bidder's own queries from 1, through the whole auction. 0 until the round opens.</summary>
    public int Id { get; init; }
}

/// <summary>What is this bundle worth to you?</summary>
internal sealed record ValueQuery(Bundle Bundle) : Query;

/// <summary>Which bundle do you want at these prices?</summary>
internal sealed record DemandQuery(double[] Prices) : Query;

/// <summary>Which of these goods would you take at these prices, and what are they worth to you?</summary>
/// <param name="Suggestion">A guess at the bidder's best choice, from its own answers alone.</param>
internal sealed record Offer(double[] Prices, Bundle Available, Bundle Suggestion) : Query;

/// <summary>The reply to a query, of the query's kind.</summary>
internal abstract record Answer(int QueryId);

internal sealed record ValueAnswer(int QueryId, double Value) : Answer(QueryId);

internal sealed record DemandAnswer(int QueryId, Bundle Bundle) : Answer(QueryId);

internal sealed record ChoiceAnswer(int QueryId, Report Choice) : Answer(QueryId);
