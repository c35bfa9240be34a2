using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Settling;

/// <summary>The problems on bids from which a sale's outcome follows, each named by its economy.</summary>
internal static class SaleProblems
{
    public static int CountOf(Sale sale) => HasOnePerEconomy(sale) ? Economy.All(sale).Length : 1;

    public static Dictionary<Economy, V1.Findings> ToDomain(this V1.SaleFindings? message)
    {
        var findings = new Dictionary<Economy, V1.Findings>();
        foreach (var problem in message?.Problems ?? [])
            findings[new Economy(problem.HasAbsentBidder ? problem.AbsentBidder : null)] = problem.Findings ?? new();
        return findings;
    }

    public static V1.SaleFindings ToMessage(this IReadOnlyDictionary<Economy, V1.Findings> findings)
    {
        var message = new V1.SaleFindings();
        foreach (var (economy, found) in findings.OrderBy(entry => entry.Key.Key))
        {
            var problem = new V1.ProblemFindings { Findings = found };
            if (economy.Absent is { } absent)
                problem.AbsentBidder = absent;
            message.Problems.Add(problem);
        }

        return message;
    }

    /// <summary>The progress of all problems together, without its time.</summary>
    public static V1.SettlementProgress Progress(Sale sale, IReadOnlyDictionary<Economy, V1.Findings> findings)
    {
        if (!HasOnePerEconomy(sale))
            return (findings.GetValueOrDefault(Economy.Main) ?? new()).Progress(sale.PaymentRule);

        // The best of the economies' own allocations wins.
        V1.Finding[] bests = [.. findings.Values.Select(found => found.Best()).OfType<V1.Finding>()];
        var progress = new V1.SettlementProgress
        {
            Step = V1.SettlementStep.Allocation,
            Economies = CountOf(sale),
            ProvenEconomies = bests.Count(best => best.Proven),
        };
        if (bests.Length > 0)
            progress.Total = bests.Max(best => best.Total);
        if (bests.Length == progress.Economies)
            progress.Bound = bests.Max(best => best.Bound);
        return progress;
    }

    private static bool HasOnePerEconomy(Sale sale) => sale.PaymentRule is PaymentRule.Pvm or PaymentRule.PvmFloored;
}
