using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Backends;

namespace Ica.Orchestrator.Mechanisms.ValueQueries;

/// <summary>Members of economies that are all solved under one set of models.</summary>
internal sealed record Panel(IReadOnlyDictionary<int, Model> Models, IReadOnlyList<Member> Members)
{
    public IReadOnlyList<Economy> Economies { get; } = [.. Members.Select(member => member.Economy).Distinct()];
}

/// <summary>
/// Finds a round's allocations. Each economy's search starts from where it ended in an earlier round.
/// </summary>
internal sealed class AllocationSearch(History history, ISolver solver, double effort)
{
    /// <summary>
    /// Asks each member its bundle in its economy's best allocation or, if that bundle is known, in the best one that
    /// gives it a new bundle. Gives the best allocation of each economy.
    /// </summary>
    /// <param name="hasOtherQueries">Such a bidder is not asked a runner-up in place of a known bundle.</param>
    public async Task<IReadOnlyList<EconomyAllocation>> AskEveryMemberItsBundleAsync(
        IReadOnlyList<Panel> panels,
        ValueRound round,
        Func<int, bool> hasOtherQueries
    )
    {
        Exclusion?[] exclusions =
        [
            .. history.Sale.Bidders.Select(bidder => hasOtherQueries(bidder) ? null : round.OldBundlesOf(bidder)),
        ];
        var contending = panels.Select(WithoutStruckBidders);
        var solvedPanels = await Task.WhenAll(
            contending.Select(panel => SolveAsync(panel, exclusions, round.SolverSeed))
        );

        foreach (var found in solvedPanels.SelectMany(solved => solved.MemberBundles))
            round.Ask(found.Bidder, found.Bundle);
        return [.. solvedPanels.SelectMany(solved => solved.BestAllocations)];
    }

    private Panel WithoutStruckBidders(Panel panel) =>
        new(panel.Models, [.. panel.Members.Where(member => !history.IsStruck(member.Bidder))]);

    private async Task<SolvedPanel> SolveAsync(Panel panel, Exclusion?[] exclusions, long seed)
    {
        var economyProblems = panel.Economies.Select(economy => new Problem(economy) { Starts = StartsOf(economy) });
        var memberProblems = panel.Members.Select(member => new Problem(member.Economy, exclusions[member.Bidder]));
        Problem[] problems = [.. economyProblems, .. memberProblems];
        var allocations = await solver.BestAllocationsAsync(panel.Models, problems, seed, effort);

        var solved = new SolvedPanel([], []);
        foreach (var (economy, best) in panel.Economies.Zip(allocations))
        {
            if (best is not null)
                solved.BestAllocations.Add(new EconomyAllocation(economy, best));
        }

        foreach (var (member, best) in panel.Members.Zip(allocations.Skip(panel.Economies.Count)))
        {
            if (best is not null)
                solved.MemberBundles.Add(new EconomyBundle(member.Economy, member.Bidder, best[member.Bidder]));
        }

        return solved;
    }

    /// <summary>
    /// The economy's latest allocation, and another economy's, which often lies in a different basin.
    /// </summary>
    private Allocation[] StartsOf(Economy economy)
    {
        var marginalInTurn = Economy.Without(history.LatestRound % history.Sale.Bidders.Length);
        var other = economy == Economy.Main ? marginalInTurn : Economy.Main;
        Allocation?[] starts = [LatestAllocationOf(economy), LatestAllocationOf(other)];
        return [.. starts.OfType<Allocation>()];
    }

    private Allocation? LatestAllocationOf(Economy economy)
    {
        var latestFirst = history.ClosedRounds.Reverse().SelectMany(round => round.Plan.Allocations);
        return latestFirst.FirstOrDefault(found => found.Economy == economy)?.Allocation;
    }

    private sealed record SolvedPanel(List<EconomyAllocation> BestAllocations, List<EconomyBundle> MemberBundles);
}
