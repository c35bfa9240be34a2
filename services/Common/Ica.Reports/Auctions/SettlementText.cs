using Ica.Files;

namespace Ica.Reports.Auctions;

/// <summary>A settlement's progress, and the gap of an accepted allocation, in words.</summary>
internal static class SettlementText
{
    public static string Describe(V1.SettlementProgress progress, Wording words) =>
        Describe(progress, Best(progress, words));

    /// <param name="best">The best allocation so far, in words.</param>
    public static string Describe(V1.SettlementProgress progress, string best) =>
        $"{Step(progress)}; {best}; {progress.Seconds:F0} s";

    public static string Describe(V1.Gap gap, Wording words)
    {
        var allocation = gap.AllocationProven
            ? $"the {words.Total} of {Money.Format(gap.Total)} is proven to be the best"
            : $"the {words.Total} is not proven to be the best: {Between(gap.Total, gap.Bound, words)}";
        var payments = gap.PaymentsProven ? "are proven" : "are not proven, and follow from the allocations found";
        return $"{allocation}; the payments {payments}";
    }

    public static string Best(V1.SettlementProgress progress, Wording words) =>
        progress switch
        {
            { HasTotal: false } => "no allocation yet",
            { HasBound: false } => $"best {words.Total} {Money.Format(progress.Total)}, no bound yet",
            _ => Between(progress.Total, progress.Bound, words),
        };

    private static string Step(V1.SettlementProgress progress)
    {
        var proven = $"{progress.ProvenEconomies} of {progress.Economies} economies proven";
        return progress.Step switch
        {
            V1.SettlementStep.Allocation when progress.Economies == 1 => "finding the allocation",
            V1.SettlementStep.Allocation => $"finding the allocation, {proven}",
            V1.SettlementStep.Marginals => $"finding the VCG payments, {proven}",
            V1.SettlementStep.Core => $"finding the core payments, {progress.Coalitions} coalitions so far",
            _ => progress.Step.Spelling(),
        };
    }

    private static string Between(double total, double bound, Wording words)
    {
        var gap = Standings.Gap(bound, total);
        var remark = gap is "" ? "" : $" (a gap of {gap})";
        return $"best {words.Total} {Money.Format(total)}, bound {Money.Format(bound)}{remark}";
    }
}
