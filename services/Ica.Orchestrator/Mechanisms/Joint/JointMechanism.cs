using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Mechanisms.ValueQueries;

namespace Ica.Orchestrator.Mechanisms.Joint;

/// <summary>Asks whole allocations at once, so that the reports contain bundles that fit together.</summary>
internal sealed class JointMechanism(JointSettings settings) : IMechanism
{
    /// <summary>
    /// In a larger round, the bidder whom a marginal economy leaves out loses little, and none stands in.
    /// </summary>
    private const int LargestRoundWithStandIn = 8;

    private readonly JointStep[] schedule = JointSchedule.Of(settings);

    public Workload Expect(Sale sale) => settings.Budget.Expect(sale, 1 + schedule.Length, settings.Budget.Total);

    public async Task<RoundPlan?> NextRoundAsync(History history, ITrainer trainer, ISolver solver)
    {
        if (history.NextRound == 1)
            return AskOpeningBundles(history);
        if (schedule.ElementAtOrDefault(history.NextRound - 2) is not { } step)
            return null;

        var beliefs = await Beliefs.LearnAsync(history, trainer, step.Samples, probes: step.QueriesPerBidder);

        var main = MembersOf(Economy.Main, history.Sale);
        var marginals = MarginalsInRotation(history.Sale, step);
        Panel[] panels = step.IsExploring
            ? [new Panel(beliefs.Means, main), .. SampledForThoseWithoutProbes(marginals, beliefs, step)]
            : [new Panel(beliefs.Means, [.. main, .. marginals.SelectMany(members => members)])];

        var round = new ValueRound(history);
        var search = new AllocationSearch(history, solver, step.EffortPerEconomy);
        var bestAllocations = await search.AskEveryMemberItsBundleAsync(panels, round, beliefs.HasProbes);

        foreach (var bidder in history.Contenders)
            round.AskUpTo(step.QueriesPerBidder, bidder, beliefs.ProbesOf(bidder));

        if (round.IsEmpty)
            return null;
        return round.ToPlan() with { Allocations = bestAllocations, LearnerStates = beliefs.LearnerStates };
    }

    private static Member[] MembersOf(Economy economy, Sale sale) =>
        [.. economy.Members(sale).Select(bidder => new Member(bidder, economy))];

    /// <summary>A bidder whose learner proposes probes is asked those, in place of exploring.</summary>
    private static IEnumerable<Panel> SampledForThoseWithoutProbes(
        List<Member[]> marginals,
        Beliefs beliefs,
        JointStep step
    )
    {
        foreach (var (index, members) in marginals.Index())
        {
            var withoutProbes = members.Where(member => !beliefs.HasProbes(member.Bidder));
            yield return new Panel(beliefs.Sample(index % step.Samples), [.. withoutProbes]);
        }
    }

    private RoundPlan AskOpeningBundles(History history)
    {
        var count = settings.Budget.Initial;
        var opening = new OpeningBundles(history.Sale, settings.SiteLabel);
        var round = new ValueRound(history);
        foreach (var bidder in history.Sale.Bidders)
            round.AskUpTo(count, bidder, opening.For(bidder, count));
        return round.ToPlan();
    }

    /// <summary>
    /// Who is asked in each of the step's marginal economies. The economy after them in the rotation stands in for
    /// those whom they leave out.
    /// </summary>
    private List<Member[]> MarginalsInRotation(Sale sale, JointStep step)
    {
        int[] absentees = [.. Enumerable.Range(0, step.Marginals).Select(AbsentAt)];
        List<Member[]> marginals = [.. absentees.Select(absent => MembersOf(Economy.Without(absent), sale))];

        if (absentees.Length > 0 && settings.QueriesPerRound <= LargestRoundWithStandIn)
        {
            var standIn = Economy.Without(AbsentAt(step.Marginals));
            marginals.Add([.. absentees.Select(absent => new Member(absent, standIn))]);
        }

        return marginals;

        int AbsentAt(int turn) => (step.FirstMarginal + turn) % sale.Bidders.Length;
    }
}
