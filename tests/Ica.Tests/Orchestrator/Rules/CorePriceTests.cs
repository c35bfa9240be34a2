using Grpc.Core;
using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Backends;
using Ica.Orchestrator.Messages;
using Ica.Solver.Problems;

namespace Ica.Tests.Orchestrator.Rules;

public sealed class CorePriceTests : ServerTest
{
    private const V1.PaymentRule Nearest = V1.PaymentRule.VcgNearest;
    private const V1.PaymentRule Weighted = V1.PaymentRule.VcgNearestWeighted;
    private const int Cases = 150;

    private const string TwoLocals = "A 28; B 20; AB 32; A 14; B 12";

    /// <summary>The winners must together pay 11, and each pays 5.5 before rounding.</summary>
    private const string HalfUnits = "A 8; B 8; AB 11";

    /// <summary>The bids, the rule, the reserve prices, and the winners' payments under VCG and in the core.</summary>
    public static TheoryData<string, V1.PaymentRule, double[], double[], double[]> WorkedCases =>
        new()
        {
            { TwoLocals, Nearest, [], [14, 12], [17, 15] },
            { TwoLocals, Weighted, [8, 4], [14, 12], [18, 14] },
            { "A 16; B 20; AB 32; A 14; B 12", Nearest, [], [14, 16], [15, 17] },
            { "AB 100; CD 100; BC 90", Nearest, [10, 10, 10, 10], [20, 20], [55, 55] },
            { "AB 20; C 20; D 20; ABC 28; ABD 26; AB 10; C 10; D 10", Nearest, [], [10, 10, 10], [16, 12, 10] },
            { TwoLocals, Weighted, [], [14, 12], [17, 15] },
            { "A 30; B 30; C 30; ABC 30", Weighted, [4, 2, 0], [4, 2, 0], [16, 8, 6] },
        };

    [Theory]
    [MemberData(nameof(WorkedCases))]
    public async Task The_solver_and_a_whole_sale_give_the_worked_prices(
        string text,
        V1.PaymentRule rule,
        double[] reserves,
        double[] vcg,
        double[] core
    )
    {
        var bids = new LetterBids(text, reserves);
        await using var sale = await CreateSaleAsync(bids.Spec(rule));

        await bids.SubmitAsync(sale);
        var outcome = new Transcript(await Server.EventsAsync(sale.Id)).Outcome;

        Assert.Equal(vcg, PaymentsOfWinners(Solve(bids.Request(V1.PaymentRule.Vcg))));
        Assert.Equal(core, PaymentsOfWinners(Solve(bids.Request(rule))));
        Assert.Equal(core, PaymentsOfWinners(outcome.Awards));
    }

    [Theory]
    [InlineData(Nearest)]
    [InlineData(Weighted)]
    public void Rounded_payments_stay_in_the_core_and_within_the_bids(V1.PaymentRule rule)
    {
        var casesOutsideIfRoundedDown = 0;
        Verify.ForAll(Cases, Check);
        Assert.InRange(casesOutsideIfRoundedDown, 5, Cases);

        void Check(Rng rng)
        {
            var market = new WholeMarket(rng, setAsides: rng.Below(2));
            var request = market.Request(rule);

            var unrounded = Solve(request);
            var down = Solve(new(request) { CurrencyUnit = 1 });
            var up = Solve(new(request) { CurrencyUnit = 1, RoundIntoCore = true });

            Assert.True(market.IsInCore(up));
            Assert.All(up, award => Assert.InRange(award.Payment, 0, award.Value));
            Assert.Equal(unrounded.Select(award => Math.Ceiling(award.Payment)), up.Select(award => award.Payment));
            Assert.Equal(unrounded.Select(award => Math.Floor(award.Payment)), down.Select(award => award.Payment));
            if (!market.IsInCore(down))
                casesOutsideIfRoundedDown++;
        }
    }

    [Fact]
    public void Rounding_up_stops_at_a_bid_that_is_no_multiple_of_the_unit()
    {
        var request = new LetterBids("A 5.6; B 8; AB 13").Request(Nearest);

        var awards = Solve(new(request) { CurrencyUnit = 1, RoundIntoCore = true });

        Assert.Equal([5.6, 8], PaymentsOfWinners(awards));
    }

    [Theory]
    [InlineData((int)RulesVersion.Exact, 5)]
    [InlineData((int)RulesVersion.Regulated, 6)]
    public async Task A_sale_rounds_by_the_rules_that_it_began_with(int rules, double payment)
    {
        var outcome = await SettleAsync((RulesVersion)rules, request => request);

        Assert.Equal([payment, payment, 0], outcome.Awards.Select(award => award.Payment));
    }

    [Fact]
    public async Task A_solver_that_ignores_the_rounding_is_found_out()
    {
        var refusal = await Verify.FailsAsync(StatusCode.FailedPrecondition, () =>
            SettleAsync(RulesVersion.Latest, request => new(request) { RoundIntoCore = false })
        );

        Assert.Contains("too old to round payments into the core", refusal.Status.Detail);
    }

    [Fact]
    public async Task Suppliers_share_the_cut_in_proportion_to_their_ceilings()
    {
        using var scratch = new Scratch();
        var costs = scratch.Write("costs.csv", "supplier,bundle,cost\nAnn,A B,12\nBob,A,4\nCy,B,5\n");
        var goods = scratch.Write("goods.csv", "lane,ceiling price\nA,40\nB,20\n");

        var run = await Command.RunAsync(
            "solve --direction buy --payments vcg-nearest-weighted",
            costs,
            "--catalogue",
            goods
        );

        // VCG would pay 7 and 8, which is 3 more than Ann asks.
        Assert.Matches(@"Bob +A +4.00 +5.00\s+Cy +B +5.00 +7.00", run.Succeeded().Output);
    }

    private static V1.Award[] Solve(V1.SolveRequest request) => [.. Solving.Run(request, default).Solutions[0].Awards];

    private static double[] PaymentsOfWinners(IEnumerable<V1.Award> awards) =>
        [.. awards.Where(award => award.Value > 0).Select(award => award.Payment)];

    private static Task<Outcome> SettleAsync(RulesVersion rules, Func<V1.SolveRequest, V1.SolveRequest> asUnderstood)
    {
        var bids = new LetterBids(HalfUnits);
        var solver = new SolverClient(bids.Spec(Nearest).ToSale(rules), SolveAsync, new TimingMeter(), default);
        return solver.SettleAsync(bidder => [bids.Bids[bidder]], Economy.Main, Nearest);

        Task<V1.SolveResponse> SolveAsync(V1.SolveRequest request, CancellationToken cancel) =>
            Task.FromResult(Solving.Run(asUnderstood(request), cancel));
    }
}
