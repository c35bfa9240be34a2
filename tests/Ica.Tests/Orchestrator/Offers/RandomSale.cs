using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Backends;
using Ica.Orchestrator.Mechanisms.Offers;
using Ica.Orchestrator.Messages;
using Ica.Solver.Problems;

namespace Ica.Tests.Orchestrator.Offers;

/// <summary>A small market drawn from a seed, and sold by the offers mechanism.</summary>
internal sealed class RandomSale
{
    private static readonly double[] CurrencyUnits = [0, 0.01, 1];
    private static readonly V1.PaymentRule[] PaymentRules = [V1.PaymentRule.Vcg, V1.PaymentRule.VcgNearest];
    private static readonly int[] MostQueries = [4, 30, 100];

    /// <summary>What a unit is worth, about. Some bidders want nothing, and some dwarf all others.</summary>
    private static readonly double[] Scales = [0, 1e12, 10, 10, 10, 10, 10, 10, 30, 30];

    private readonly int seed;
    private readonly Rng rng;

    private RandomSale(int seed, double? targetGap)
    {
        this.seed = seed;
        rng = Rng.For(seed, "random sale");
        Sale = DrawSpec().ToSale();
        Bidders = [.. Sale.Bidders.Select(DrawBidder)];

        var rounds = 3 + rng.Below(18);
        Settings = OffersSettings.Resolve(Sale, rounds, queries: 1 + rng.Below(AnyOf(MostQueries)), targetGap);
        History = Histories.Begin(Sale);
    }

    public Sale Sale { get; }

    public TableBidder[] Bidders { get; }

    public OffersSettings Settings { get; }

    public History History { get; private set; }

    public Outcome Outcome { get; private set; }

    public bool IsHonest => Bidders.All(bidder => bidder.Conduct is Conduct.Honest or Conduct.Forward);

    public double OptimalWelfare =>
        Histories.BestWelfare(
            Sale.Catalogue,
            Bidders.Select(bidder => bidder.Values.Select(entry => new Report(entry.Key, entry.Value)).ToArray())
        );

    /// <summary>The bound as it was shown in each round, and then with the outcome.</summary>
    public double[] Bounds =>
        [
            .. History
                .ClosedRounds.Select(round => round.Plan.Standing?.WelfareBound)
                .Append(Outcome.WelfareBound)
                .OfType<double>(),
        ];

    public static async Task<RandomSale> RunAsync(int seed, double? targetGap = null)
    {
        var sale = new RandomSale(seed, targetGap);
        try
        {
            await sale.SellAsync();
            return sale;
        }
        catch (Exception failure)
        {
            throw new InvalidOperationException($"The sale of {sale} fails.", failure);
        }
    }

    public Query[] QueriesOf(int bidder) => [.. History.ClosedRounds.SelectMany(round => round.QueriesOf(bidder))];

    public override string ToString() => $"seed {seed}, {Settings}";

    private async Task SellAsync()
    {
        var mechanism = new OffersMechanism(Settings);
        var solver = new SolverClient(Sale, SolveAsync, new TimingMeter(), default);

        // One round too many is enough to show a sale that would not end.
        while (History.LatestRound <= Settings.Rounds)
        {
            if (await mechanism.NextRoundAsync(History, trainer: null, solver) is not { } plan)
                break;
            History = History.AfterRound(plan, Bidders);
        }

        Outcome = await mechanism.OutcomeAsync(History, solver, Sale.PaymentRule);

        static Task<V1.SolveResponse> SolveAsync(V1.SolveRequest request, CancellationToken cancel) =>
            Task.FromResult(Solving.Run(request, cancel));
    }

    private V1.AuctionSpec DrawSpec()
    {
        var catalogue = new Catalogue([.. Enumerable.Range(0, 1 + rng.Below(4)).Select(DrawGood)]);
        var spec = Histories.Spec(catalogue, bidders: 1 + rng.Below(5), rng);
        spec.CurrencyUnit = AnyOf(CurrencyUnits);
        spec.PaymentRule = AnyOf(PaymentRules);
        foreach (var limits in spec.Bidders.Select(bidder => bidder.Limits).Append(spec.Limits))
        {
            int[] goods = [.. Enumerable.Range(0, catalogue.Count).Where(_ => rng.Below(3) > 0)];
            if (goods.Length > 0 && rng.Below(4) == 0)
                limits.Add(new AllocationLimit(goods, MaxUnits: rng.Below(4)).ToMessage(catalogue));
        }

        return spec;
    }

    private Good DrawGood(int good) =>
        new($"lot {good}", Units: 1 + rng.Below(3)) { ReservePrice = rng.Below(2) * rng.Below(8) };

    private TableBidder DrawBidder(int number)
    {
        var conduct = rng.Below(3) == 0 ? AnyOf(Enum.GetValues<Conduct>()) : Conduct.Honest;
        var scale = AnyOf(Scales);
        var value = rng.Below(2) == 0 ? DrawCurve() : DrawPackages();
        return new TableBidder(Sale, number, bundle => scale * value(bundle), conduct);
    }

    /// <summary>Falling or rising returns to a weighted count of units.</summary>
    private Func<Bundle, double> DrawCurve()
    {
        double[] weights = [.. Sale.Catalogue.Units.Select(_ => rng.Uniform(0.2, 1.5))];
        var exponent = rng.Uniform(0.7, 1.3);
        return bundle => Math.Pow(bundle.Cost(weights), exponent);
    }

    private Func<Bundle, double> DrawPackages()
    {
        var bundles = Enumerable.Range(0, 4).Select(_ => Markets.Bundle(Sale.Catalogue, rng));
        Report[] packages = [.. bundles.Select(bundle => new Report(bundle, bundle.Size * rng.Uniform(0.5, 1.5)))];
        return bundle => packages.Max(package => package.Bundle.FitsIn(bundle) ? package.Value : 0);
    }

    private T AnyOf<T>(T[] choices) => choices[rng.Below(choices.Length)];
}
