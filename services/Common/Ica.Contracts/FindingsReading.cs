namespace Ica.Contracts;

/// <summary>What a caller of Settle makes of the findings that it is sent.</summary>
internal static class FindingsReading
{
    /// <summary>The finding for the problem's own economy.</summary>
    public static V1.Finding? Best(this V1.Findings findings) =>
        findings.Economies.FirstOrDefault(finding => !finding.HasAbsentBidder);

    /// <summary>The findings after some news. Neither message is changed.</summary>
    public static V1.Findings With(this V1.Findings known, V1.Findings? news)
    {
        if (news is null)
            return known;

        var economies = news.Economies.UnionBy(known.Economies, AbsentBidder).OrderBy(AbsentBidder);
        var coalitions = news.Coalitions.Count > 0 ? news.Coalitions : known.Coalitions;
        return new() { Economies = { economies }, Coalitions = { coalitions } };
    }

    /// <summary>The winners whose marginal economies are not proven.</summary>
    public static int[] OpenMarginals(this V1.Findings findings)
    {
        var proven = findings.Economies.Where(finding => finding is { HasAbsentBidder: true, Proven: true });
        return [.. findings.Winners().Except(proven.Select(finding => finding.AbsentBidder))];
    }

    /// <summary>The progress of one problem, without its time.</summary>
    public static V1.SettlementProgress Progress(this V1.Findings findings, V1.PaymentRule rule)
    {
        var progress = new V1.SettlementProgress { Step = V1.SettlementStep.Allocation, Economies = 1 };
        if (findings.Best() is not { } best)
            return progress;

        progress.Total = best.Total;
        progress.Bound = best.Bound;
        progress.ProvenEconomies = best.Proven ? 1 : 0;
        if (!best.Proven || rule == V1.PaymentRule.Unspecified)
            return progress;

        var openMarginals = findings.OpenMarginals().Length;
        var seeksCoalitions = openMarginals == 0 && rule.SelectsCore();
        progress.Step = seeksCoalitions ? V1.SettlementStep.Core : V1.SettlementStep.Marginals;
        progress.Economies += findings.Winners().Count();
        progress.ProvenEconomies = progress.Economies - openMarginals;
        progress.Coalitions = findings.Coalitions.Count;
        return progress;
    }

    public static int? AbsentBidder(this V1.Finding finding) => finding.HasAbsentBidder ? finding.AbsentBidder : null;

    private static IEnumerable<int> Winners(this V1.Findings findings)
    {
        var bundles = findings.Best()?.Bundles ?? [];
        return Enumerable.Range(0, bundles.Count).Where(bidder => bundles[bidder] > 0);
    }
}
