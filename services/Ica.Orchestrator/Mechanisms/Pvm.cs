using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Mechanisms;

/// <summary>
/// The pseudo-VCG mechanism (Weissteiner and Seuken 2020). Each of the n + 1 economies elicits on reports of its own: train a model per
/// member, solve, and ask each member for its bundle, until nothing new comes up. A round is one such iteration of every economy.
/// </summary>
internal sealed class Pvm : IMechanism
{
    public void Resolve(V1.AuctionSpec spec)
    {
        var live = Setup.HasRemoteBidders(spec);
        var (queries, initial) = spec.Simulation?.Domain switch
        {
            V1.Domain.Gsvm or V1.Domain.Srvm => (50, 30),
            V1.Domain.Lsvm => (50, 40),
            V1.Domain.Mrvm => (100, 10),
            _ => (30, 20),
        };
        ValueQueries.ResolveBudget(spec, queries, initial);
        spec.InitialBids = Require
            .Defined(spec.InitialBids, "initial_bids")
            .Or(live ? V1.InitialBids.Shared : V1.InitialBids.PerEconomy);
        spec.PaymentRule = spec.PaymentRule.Or(live ? V1.PaymentRule.PvmFloored : V1.PaymentRule.Pvm);
    }

    public (int Rounds, int Queries) Expect(V1.AuctionSpec spec)
    {
        var adaptive = spec.Queries - spec.InitialQueries;
        return (
            1 + adaptive,
            spec.Bidders.Count * adaptive
                + spec.InitialQueries * (spec.InitialBids == V1.InitialBids.Shared ? 1 : spec.Bidders.Count)
        );
    }

    public async Task<V1.RoundOpened?> NextRoundAsync(History history, Toolkit tools)
    {
        var economies = Economy.All(history.Setup);
        var chosen =
            history.LatestRound == 0
                ? [.. economies.Select(economy => Initial(history.Setup, economy))]
                : await Task.WhenAll(Elicited(history).Select(elicited => IterateAsync(history, elicited, tools)));

        // A bundle that another economy has asked already joins this one without a query.
        var (queries, entries) = (new ValueQueries(history), new List<V1.EconomyBundle>());
        foreach (
            var (economy, (bidder, bundle)) in economies
                .Zip(chosen)
                .SelectMany(pair => pair.Second.Select(choice => (pair.First, choice)))
        )
        {
            queries.Ask(bidder, bundle);
            entries.Add(new() { Bidder = bidder, Bundle = bundle.ToMessage() });
            if (economy.Absent is { } absent)
                entries[^1].AbsentBidder = absent;
        }

        var round = queries.ToRound();
        round.EconomyBundles.AddRange(entries);
        return entries.Count == 0 ? null : round;
    }

    /// <summary>The best of the economies' own allocations wins. Bidder i pays what the others get in the economy without i, less what they get in that one.</summary>
    public async Task<V1.Outcome> OutcomeAsync(History history, Toolkit tools, V1.PaymentRule rule)
    {
        if (history.Setup.Spec.PaymentRule is not (V1.PaymentRule.Pvm or V1.PaymentRule.PvmFloored))
            return await tools.SettleAsync(history, rule);
        var allocations = await Task.WhenAll(
            Elicited(history)
                .Select(elicited =>
                    tools.AllocateAsync(i => elicited.Reports(history, i), elicited.Economy.ToProblem())
                )
        );
        var reserves = history.Setup.Catalogue.ReservePrices;
        var best = allocations.MaxBy(awards => Surplus(awards, null))!;
        return tools.Outcome([
            .. best.Select(
                (award, i) =>
                {
                    var externality = best.Length == 1 ? 0 : Surplus(allocations[i], i) - Surplus(best, i);
                    return award with
                    {
                        Payment =
                            award.Bundle.Cost(reserves)
                            + (rule == V1.PaymentRule.Pvm ? externality : Math.Max(0, externality)),
                    };
                }
            ),
        ]);

        double Surplus(Award[] awards, int? without) =>
            awards.Where((_, i) => i != without).Sum(award => award.Value - award.Bundle.Cost(reserves));
    }

    private static (int Bidder, Bundle Bundle)[] Initial(Setup setup, Economy economy) =>
        [
            .. economy
                .Members(setup)
                .SelectMany(i =>
                    RandomBundles
                        .Draw(
                            setup.Catalogue,
                            setup.Limits[i],
                            setup.Spec.InitialQueries,
                            Rng.For(
                                setup.Spec.Seed,
                                "initial",
                                setup.Spec.InitialBids == V1.InitialBids.Shared ? Economy.Main.Key : economy.Key,
                                i
                            )
                        )
                        .Select(bundle => (i, bundle))
                ),
        ];

    private static async Task<(int Bidder, Bundle Bundle)[]> IterateAsync(
        History history,
        Elicitation elicited,
        Toolkit tools
    )
    {
        var (spec, economy, round) = (history.Setup.Spec, elicited.Economy, history.LatestRound + 1);
        var members = economy.Members(history.Setup);
        int[] askable = [.. members.Where(i => elicited.Bundles[i].Count < spec.Queries)];
        if (elicited.LastRound < history.LatestRound || askable.Length == 0)
            return [];

        // The paper's scaler: one factor for the economy, from its initial reports.
        var reference = members
            .SelectMany(i => history.Records[i].Reports(elicited.Bundles[i].Take(spec.InitialQueries)))
            .Select(report => report.Value)
            .DefaultIfEmpty()
            .Max();
        var models = await tools.TrainAsync(
            members.Select(i =>
            {
                var job = tools.Job(
                    i,
                    elicited.Reports(history, i),
                    Rng.Derive(spec.Seed, "train", round, economy.Key, i)
                );
                job.ReferenceValue = reference;
                return job;
            })
        );
        var awards = (
            await tools.SolveAsync(
                members.Zip(models.Select(trained => trained.Model)).ToDictionary(),
                [economy.ToProblem()],
                Rng.Derive(spec.Seed, "solve", round, economy.Key)
            )
        )[0].Awards;
        return
        [
            .. askable
                .Where(_ => awards.Count > 0)
                .Select(i => (Bidder: i, Bundle: awards[i].Bundle.ToCore()))
                .Where(choice => !choice.Bundle.IsEmpty && !elicited.Bundles[choice.Bidder].Contains(choice.Bundle)),
        ];
    }

    /// <summary>Each economy's bundles, in the order of <see cref="Economy.All"/>.</summary>
    private static Elicitation[] Elicited(History history)
    {
        Elicitation[] all =
        [
            .. Economy
                .All(history.Setup)
                .Select(economy => new Elicitation(economy, [.. history.Records.Select(_ => new List<Bundle>())])),
        ];
        foreach (var round in history.ClosedRounds)
        {
            foreach (var entry in round.Opened.EconomyBundles)
            {
                var elicited = entry.HasAbsentBidder ? all[entry.AbsentBidder] : all[^1];
                elicited.Bundles[entry.Bidder].Add(entry.Bundle.ToCore());
                elicited.LastRound = round.Number;
            }
        }

        return all;
    }

    private sealed record Elicitation(Economy Economy, List<Bundle>[] Bundles)
    {
        public int LastRound { get; set; }

        /// <summary>A bidder's own bids count in every economy.</summary>
        public IEnumerable<Report> Reports(History history, int bidder) =>
            history.Records[bidder].Reports(Bundles[bidder].Union(history.Records[bidder].Pushed));
    }
}
