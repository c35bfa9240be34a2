using Grpc.Core;
using Ica.Core.Models;
using Ica.Hosting;
using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Mechanisms;
using Ica.Orchestrator.Messages;

namespace Ica.Orchestrator.Backends;

/// <summary>The solver service in a sale's terms, for one step.</summary>
internal sealed class SolverClient(Sale sale, SolveCall solve, TimingMeter meter, CancellationToken cancel) : ISolver
{
    /// <summary>The most that the solver takes.</summary>
    private const double MostEffort = 10_000;

    /// <summary>The number of calls to split work into. It has no effect on results.</summary>
    public int ParallelCalls { get; init; } = 1;

    /// <summary>They are left out of every problem on models. In one on bids, they have none.</summary>
    public IReadOnlyCollection<int> StruckBidders { get; init; } = [];

    /// <summary>By default, bids too are solved in one plain call.</summary>
    public SettleCall Settle { get; init; } = (_, request, token) => solve(request, token);

    public async Task<IReadOnlyList<Allocation?>> BestAllocationsAsync(
        IReadOnlyDictionary<int, Model> models,
        IReadOnlyList<Problem> problems,
        long seed,
        double effort = 1
    )
    {
        var settings = sale.Spec.SolverSettings.Clone();
        settings.Effort = Math.Min(MostEffort, effort * settings.Effort);
        V1.ModelledBidder[] bidders = [.. sale.Bidders.Select(bidder => Modelled(bidder, ModelOf(bidder, models)))];

        var allocations = new Allocation?[problems.Count];
        await Task.WhenAll(SplitIntoCalls(problems).Select(CallAsync));
        return allocations;

        async Task CallAsync(int[] positions)
        {
            var messages = positions.Select(position => ToMessage(problems[position]));
            var solutions = (await SolveAsync(Request(bidders, messages, settings, seed))).Solutions;
            foreach (var (position, solution) in positions.Zip(solutions))
                allocations[position] = AllocationOf(solution);
        }
    }

    public async Task<Outcome> SettleAsync(Func<int, IEnumerable<Report>> bidsOf, Economy economy, PaymentRule rule)
    {
        var bidders = sale.Bidders.Select(bidder => Modelled(bidder, AbleToWin(bidsOf(bidder)).ToMessage()));
        var problem = ToMessage(new Problem(economy));
        problem.PaymentRule = rule;

        var isExact = sale.Currency.IsExact;
        var request = Request(bidders, [problem], settings: null, Rng.Derive(sale.Seed, "ties"));
        request.BidPrecision = isExact ? V1.BidPrecision.Exact : V1.BidPrecision.Rounded;
        request.CurrencyUnit = isExact ? sale.Currency.Unit : 0;
        request.RoundIntoCore = sale.RoundsIntoCore && rule.SelectsCore();
        request.SetAsides.Add(sale.Spec.SetAsides);

        var response = await Settle(economy, request, cancel);
        meter.AddSolving(response.Seconds, response.Solutions.Count);
        RequireUnderstood(request, response);

        var solution = response.Solutions[0];
        Award[] awards = [.. solution.Awards.Select(award => award.ToCore())];
        if (!sale.SetAsides.Allow([.. awards.Select(award => award.Bundle)]))
            throw Errors.Of(StatusCode.Internal, "the solver's allocation breaks a set-aside");
        return new Outcome(awards) { Gap = solution.Gap?.ToDomain() };
    }

    /// <summary>An older solver ignores the fields that it does not know.</summary>
    private static void RequireUnderstood(V1.SolveRequest request, V1.SolveResponse response)
    {
        if (request.BidPrecision == V1.BidPrecision.Exact && response.BidPrecision != V1.BidPrecision.Exact)
            throw TooOldTo("take bids exactly");
        if (request.RoundIntoCore && !response.RoundsIntoCore)
            throw TooOldTo("round payments into the core");
        if (request.SetAsides.Count > 0 && !response.KeepsSetAsides)
            throw TooOldTo("keep set-asides");

        static RpcException TooOldTo(string task) =>
            Errors.Of(StatusCode.FailedPrecondition, $"the solver is too old to {task}; upgrade it");
    }

    /// <summary>In a purchase, a cost above the ceiling has negative savings.</summary>
    private static XorBids AbleToWin(IEnumerable<Report> bids) => new([.. bids.Where(bid => bid.Value >= 0)]);

    private static Allocation? AllocationOf(V1.Solution solution) =>
        solution.Awards.Count == 0 ? null : new Allocation([.. solution.Awards.Select(award => award.Bundle.ToCore())]);

    private V1.Problem ToMessage(Problem problem)
    {
        var message = new V1.Problem { Starts = { problem.Starts.Select(start => start.ToMessage()) } };
        if (problem.Economy.Absent is { } absent)
            message.AbsentBidders.Add(absent);
        message.AbsentBidders.Add(StruckBidders.Where(problem.Economy.Contains).Order());
        if (problem.Exclusion is { } exclusion)
            message.Exclusions.Add(ToMessage(exclusion));
        return message;
    }

    private static V1.Exclusion ToMessage(Exclusion exclusion) =>
        new() { Bidder = exclusion.Bidder, Bundles = { exclusion.Bundles.Select(bundle => bundle.ToMessage()) } };

    /// <summary>
    /// The positions of each call's problems. Those of one economy stay together, since they share most of their work.
    /// </summary>
    private IEnumerable<int[]> SplitIntoCalls(IReadOnlyList<Problem> problems)
    {
        var economies = Enumerable.Range(0, problems.Count).GroupBy(position => problems[position].Economy);
        var shares = economies.Index().GroupBy(economy => economy.Index % ParallelCalls, economy => economy.Item);
        return shares.SelectMany(share => share.SelectMany(positions => positions).Chunk(Limits.ProblemsPerCall));
    }

    /// <summary>A bidder without a model is in none of the economies, and any model can stand in.</summary>
    private V1.ValueModel ModelOf(int bidder, IReadOnlyDictionary<int, Model> models) =>
        models.GetValueOrDefault(bidder)?.Message
        ?? new QuadraticForm(new double[sale.Catalogue.Count], []).ToMessage();

    private V1.ModelledBidder Modelled(int bidder, V1.ValueModel model)
    {
        var modelled = new V1.ModelledBidder
        {
            Name = sale.BidderNames[bidder],
            Model = model,
            Limits = { sale.Spec.LimitsOf(bidder) },
        };

        // Goods that a bidder has no use for are ruled out, or they would make old bundles look new.
        var uselessSites = model.SiteModel?.Sites.Where(site => site.Irrelevant) ?? [];
        int[] uselessGoods = [.. uselessSites.SelectMany(site => site.Goods).Order()];
        if (uselessGoods.Length > 0)
            modelled.Limits.Add(new AllocationLimit(uselessGoods, MaxUnits: 0).ToMessage(sale.Catalogue));
        return modelled;
    }

    private V1.SolveRequest Request(
        IEnumerable<V1.ModelledBidder> bidders,
        IEnumerable<V1.Problem> problems,
        V1.SolverSettings? settings,
        long seed
    ) =>
        new()
        {
            Catalogue = sale.Spec.Catalogue,
            Bidders = { bidders },
            Problems = { problems },
            Settings = settings,
            Seed = seed,
        };

    private async Task<V1.SolveResponse> SolveAsync(V1.SolveRequest request)
    {
        var response = await solve(request, cancel);
        meter.AddSolving(response.Seconds, response.Solutions.Count);
        return response;
    }
}
