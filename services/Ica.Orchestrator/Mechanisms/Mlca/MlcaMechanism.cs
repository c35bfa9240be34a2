using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Backends;
using Ica.Orchestrator.Mechanisms.ValueQueries;

namespace Ica.Orchestrator.Mechanisms.Mlca;

/// <summary>
/// The machine-learning-powered combinatorial auction (Brero, Lubin and Seuken 2021). Each bidder has one set of
/// reports and one model.
/// </summary>
internal sealed class MlcaMechanism(MlcaSettings settings) : IMechanism
{
    public Workload Expect(Sale sale) => settings.Budget.Expect(sale, settings.Rounds, settings.Budget.Total);

    public async Task<RoundPlan?> NextRoundAsync(History history, ITrainer trainer, ISolver solver)
    {
        if (history.NextRound == 1)
            return AskRandomBundles(history, settings.Budget.Initial);
        if (history.NextRound > settings.Rounds)
            return null;

        var beliefs = await Beliefs.LearnAsync(history, trainer);

        var marginalsPerBidder = settings.QueriesIn(history.NextRound) - 1;
        Member[] members =
        [
            .. history.Contenders.SelectMany(bidder => RandomMarginalsThenMain(history, bidder, marginalsPerBidder)),
        ];

        var round = new ValueRound(history);
        await AskEachItsBestNewBundleAsync(members, beliefs.Means, round, solver);
        return round.IsEmpty ? null : round.ToPlan() with { LearnerStates = beliefs.LearnerStates };
    }

    private static RoundPlan AskRandomBundles(History history, int count)
    {
        var sale = history.Sale;
        var round = new ValueRound(history);
        foreach (var bidder in sale.Bidders)
        {
            var rng = Rng.For(sale.Seed, "initial", Economy.Main.Key, bidder);
            round.AskUpTo(count, bidder, RandomBundles.Draw(sale.Catalogue, sale.Limits[bidder], count, rng));
        }

        return round.ToPlan();
    }

    /// <summary>The economies that a bidder's queries come from. With too few rivals, the main one fills in.</summary>
    private static IEnumerable<Member> RandomMarginalsThenMain(History history, int bidder, int marginalCount)
    {
        var rng = Rng.For(history.Sale.Seed, "economies", history.NextRound, bidder);
        var rivals = rng.Shuffle(history.Contenders.Where(Economy.Without(bidder).Contains).ToArray());
        Economy[] marginals = [.. rivals.Take(marginalCount).Select(Economy.Without)];
        var mains = Enumerable.Repeat(Economy.Main, marginalCount + 1 - marginals.Length);
        return marginals.Concat(mains).Select(economy => new Member(bidder, economy));
    }

    /// <summary>
    /// Asks each member its bundle in the economy's best allocation that gives it a new one. All are solved at once,
    /// and those that turn out to repeat a bundle of this round are solved again.
    /// </summary>
    private static async Task AskEachItsBestNewBundleAsync(
        IReadOnlyList<Member> members,
        IReadOnlyDictionary<int, Model> models,
        ValueRound round,
        ISolver solver
    )
    {
        var waiting = members;
        while (waiting.Count > 0)
        {
            Problem[] problems =
            [
                .. waiting.Select(member => new Problem(member.Economy, round.OldBundlesOf(member.Bidder))),
            ];
            var allocations = await solver.BestAllocationsAsync(models, problems, round.SolverSeed);

            var repeaters = new List<Member>();
            foreach (var (member, allocation) in waiting.Zip(allocations))
            {
                if (allocation is null)
                    continue;

                var isNew = round.Ask(member.Bidder, allocation[member.Bidder]);
                if (!isNew)
                    repeaters.Add(member);
            }

            waiting = repeaters;
        }
    }
}
