using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Backends;
using Ica.Orchestrator.Mechanisms.ValueQueries;

namespace Ica.Orchestrator.Mechanisms.Pvm;

/// <summary>
/// The pseudo-VCG mechanism (Weissteiner and Seuken 2020). Each of the n + 1 economies elicits on reports of its own.
/// A round is one iteration of every economy.
/// </summary>
internal sealed class PvmMechanism(PvmSettings settings) : IMechanism
{
    public Workload Expect(Sale sale)
    {
        var economiesPerBidder = sale.Bidders.Length;
        var initialDraws = settings.SharesInitialBids ? 1 : economiesPerBidder;
        var queries = economiesPerBidder * settings.Budget.Adaptive + initialDraws * settings.Budget.Initial;
        return settings.Budget.Expect(sale, 1 + settings.Budget.Adaptive, queries);
    }

    public async Task<RoundPlan?> NextRoundAsync(History history, ITrainer trainer, ISolver solver)
    {
        var economies = Elicitation.AllOf(history);
        var bundlesByEconomy = await Task.WhenAll(economies.Select(IterateAsync));
        EconomyBundle[] elicited = [.. bundlesByEconomy.SelectMany(bundles => bundles)];
        return elicited.Length == 0 ? null : AskThoseNotYetKnown(history, elicited);

        async Task<IEnumerable<EconomyBundle>> IterateAsync(Elicitation economy)
        {
            if (history.NextRound == 1)
                return RandomInitialBundles(history.Sale, economy);

            int[] withQueriesLeft =
            [
                .. economy.Members.Where(bidder => economy.CountOf(bidder) < settings.Budget.Total),
            ];
            if (economy.HasStopped || withQueriesLeft.Length == 0)
                return [];

            var models = await FitMembersOnOwnReportsAsync(history, economy, trainer);
            if (await BestAllocationAsync(history, economy, models, solver) is not { } best)
                return [];

            var withNewBundle = withQueriesLeft.Where(bidder => economy.IsNew(bidder, best[bidder]));
            return withNewBundle.Select(bidder => new EconomyBundle(economy.Economy, bidder, best[bidder]));
        }
    }

    public async Task<Outcome> OutcomeAsync(History history, ISolver solver, PaymentRule rule)
    {
        if (history.Sale.PaymentRule is not (PaymentRule.Pvm or PaymentRule.PvmFloored))
            return await solver.SettleAllBidsAsync(history, rule);

        var outcomes = await Task.WhenAll(Elicitation.AllOf(history).Select(AllocateAsync));
        var outcome = PvmOutcome.Of(outcomes, history.Sale, rule);
        return outcome with { Awards = [.. outcome.Awards.Select(UnpaidIfStruck)] };

        // The rule can pay a bidder who wins nothing.
        Award UnpaidIfStruck(Award award, int bidder) => history.IsStruck(bidder) ? award with { Payment = 0 } : award;

        Task<Outcome> AllocateAsync(Elicitation economy) =>
            solver.SettleAsync(economy.ReportsOf, economy.Economy, PaymentRule.Unspecified);
    }

    /// <summary>A bundle that another economy has asked already joins this one without a query.</summary>
    private static RoundPlan AskThoseNotYetKnown(History history, EconomyBundle[] elicited)
    {
        var round = new ValueRound(history);
        foreach (var entry in elicited)
            round.Ask(entry.Bidder, entry.Bundle);
        return round.ToPlan() with { EconomyBundles = elicited };
    }

    private static async Task<Allocation?> BestAllocationAsync(
        History history,
        Elicitation economy,
        Dictionary<int, Model> models,
        ISolver solver
    )
    {
        var seed = Rng.Derive(history.Sale.Seed, "solve", history.NextRound, economy.Economy.Key);
        var allocations = await solver.BestAllocationsAsync(models, [new Problem(economy.Economy)], seed);
        return allocations[0];
    }

    private IEnumerable<EconomyBundle> RandomInitialBundles(Sale sale, Elicitation economy)
    {
        var drawnFor = settings.SharesInitialBids ? Economy.Main : economy.Economy;
        foreach (var bidder in economy.Members)
        {
            var rng = Rng.For(sale.Seed, "initial", drawnFor.Key, bidder);
            foreach (
                var bundle in RandomBundles.Draw(sale.Catalogue, sale.Limits[bidder], settings.Budget.Initial, rng)
            )
                yield return new EconomyBundle(economy.Economy, bidder, bundle);
        }
    }

    private async Task<Dictionary<int, Model>> FitMembersOnOwnReportsAsync(
        History history,
        Elicitation economy,
        ITrainer trainer
    )
    {
        var referenceValue = economy.HighestInitialValue(settings.Budget.Initial);
        var fits = await trainer.FitInOneCallAsync([.. economy.Members.Select(JobFor)]);
        return economy.Members.Zip(fits.Select(fit => fit.Model)).ToDictionary();

        TrainingJob JobFor(int bidder)
        {
            var seed = Rng.Derive(history.Sale.Seed, "train", history.NextRound, economy.Economy.Key, bidder);
            return new TrainingJob(bidder, economy.ReportsOf(bidder), seed) { ReferenceValue = referenceValue };
        }
    }
}
