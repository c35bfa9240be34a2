namespace Ica.Orchestrator.Mechanisms.Joint;

/// <summary>What one round after the first does.</summary>
/// <param name="QueriesPerBidder">One from the main economy, and the others from marginal ones.</param>
/// <param name="FirstMarginal">Where the rotation of the marginal economies stands.</param>
/// <param name="IsExploring">Whether the marginal economies use posterior samples in place of the best models.</param>
internal sealed record JointStep(int QueriesPerBidder, int FirstMarginal, bool IsExploring)
{
    // The search effort of a whole round. While the models are still being learned, a good allocation teaches as much
    // as the best.
    private const double ExploringEffort = 2.5;
    private const double RefiningEffort = 4;

    /// <summary>In a larger round, an economy's share of the effort shrinks no further.</summary>
    private const int MostEffortShares = 10;

    public int Marginals => QueriesPerBidder - 1;

    /// <summary>The posterior samples that it needs of each bidder.</summary>
    public int Samples => IsExploring ? Marginals : 0;

    public double EffortPerEconomy =>
        (IsExploring ? ExploringEffort : RefiningEffort) / Math.Min(MostEffortShares, QueriesPerBidder);
}

/// <summary>
/// Spreads the adaptive queries over rounds: first rounds with marginal economies, then a few without.
/// </summary>
internal static class JointSchedule
{
    /// <summary>The share of the rounds with marginal economies that explore.</summary>
    private const double ExploringShare = 0.7;

    // The last rounds ask the main economy alone. They get a quarter of the adaptive queries, up to this many.
    private const int MostClosingRounds = 4;
    private const int QueriesPerClosingRound = 4;

    /// <summary>The steps of round 2 and all later ones.</summary>
    public static JointStep[] Of(JointSettings settings)
    {
        var roundSizes = RoundSizes(settings);
        var exploringRounds = ExploringShare * roundSizes.Count(size => size > 1);
        return [.. roundSizes.Select(StepOf)];

        JointStep StepOf(int size, int index)
        {
            var earlierMarginals = index * (settings.QueriesPerRound - 1);
            return new JointStep(size, earlierMarginals, IsExploring: size > 1 && index < exploringRounds);
        }
    }

    private static int[] RoundSizes(JointSettings settings)
    {
        var adaptive = settings.Budget.Adaptive;
        var quarter = (adaptive + QueriesPerClosingRound - 1) / QueriesPerClosingRound;
        var closingRounds = Math.Min(MostClosingRounds, quarter);
        var fullRounds = Enumerable.Range(0, adaptive - closingRounds).Chunk(settings.QueriesPerRound);
        return [.. fullRounds.Select(queries => queries.Length), .. Enumerable.Repeat(1, closingRounds)];
    }
}
