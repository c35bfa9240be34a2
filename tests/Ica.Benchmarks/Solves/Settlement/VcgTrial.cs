namespace Ica.Benchmarks;

/// <summary>One call for the allocation and its VCG payments, against one call for each economy.</summary>
internal sealed record VcgTrial(int Winners, Attempt Together, double AfreshSeconds)
{
    /// <summary>With more winners, the time afresh is scaled up from this many, evenly spaced.</summary>
    public const int SampledWinners = 8;

    public double Ratio => Together.CpuSeconds / AfreshSeconds;

    /// <summary>Null if the main economy is so hard that the sample alone would take longer than the limit.</summary>
    public static VcgTrial? Of(SettlementInstance instance, Attempt main)
    {
        if (!main.IsProvenInTime || main.CpuSeconds * SampledWinners > Attempt.LimitSeconds)
            return null;

        var alone = OurSolver.InProcess(instance.Request, new());
        var together = OurSolver.InProcess(instance.Request, new() { PaymentRule = V1.PaymentRule.Vcg });
        var awards = alone.Solution.Awards;
        int[] winners = [.. Enumerable.Range(0, awards.Count).Where(i => awards[i].Value > 0)];

        var marginalSeconds = Sample(winners).Select(winner => SolveWithout(winner, instance, together.Solution));
        var afreshSeconds = alone.CpuSeconds + winners.Length * marginalSeconds.DefaultIfEmpty().Average();
        var attempt = together.ToAttempt() with { IsProven = together.Solution.HasPayments };
        return new(winners.Length, attempt, afreshSeconds);
    }

    private static IEnumerable<int> Sample(int[] winners)
    {
        var count = Math.Min(SampledWinners, winners.Length);
        return Enumerable.Range(0, count).Select(k => winners[k * winners.Length / count]);
    }

    /// <summary>Checks the winner's payment, and returns the CPU seconds of its marginal economy.</summary>
    private static double SolveWithout(int winner, SettlementInstance instance, V1.Solution priced)
    {
        var marginal = OurSolver.InProcess(instance.Request, new() { AbsentBidders = { winner } });
        if (!priced.HasPayments || !marginal.IsProven)
            return marginal.CpuSeconds;

        // A VCG winner keeps what it adds to the total.
        var award = priced.Awards[winner];
        var impliedTotal = priced.Value - (award.Value - award.Payment);
        if (!InstanceResult.AreEqual(impliedTotal, marginal.Solution.Value))
            throw new InvalidOperationException($"{instance.Name}: the VCG payment of bidder {winner} is wrong.");
        return marginal.CpuSeconds;
    }
}
