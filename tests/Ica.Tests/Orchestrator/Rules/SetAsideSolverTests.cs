using Ica.Solver.Problems;
using Ica.Tests.Cli;
using Ica.Tests.Solver;

namespace Ica.Tests.Orchestrator.Rules;

public class SetAsideSolverTests
{
    private const int Cases = 100;

    [Theory]
    [InlineData(V1.Method.Auto)]
    [InlineData(V1.Method.Mip)]
    public void Winners_and_vcg_payments_agree_with_brute_force(V1.Method method)
    {
        var casesThatBind = 0;
        Verify.ForAll(Cases, Check);
        Assert.InRange(casesThatBind, Cases / 4, Cases);

        void Check(Rng rng)
        {
            var market = RandomMarket(rng);
            var request = market.Request(V1.PaymentRule.Vcg);
            request.Settings.Method = method;

            var solution = Solve(request);

            var best = market.WorthOf(WholeMarket.Everyone);
            var added = solution.Awards.Select(
                (_, i) => (double)best - market.WorthOf(WholeMarket.Everyone - (1 << i))
            );
            Assert.Equal(best, solution.Value);
            Assert.True(market.KeepsSetAsides(solution.Awards));
            Assert.Equal(added, solution.Awards.Select(award => award.Value - award.Payment));

            request.SetAsides.Clear();
            if (Solve(request).Value > best)
                casesThatBind++;
        }
    }

    [Fact]
    public void The_exported_mip_has_the_optimum_of_brute_force() => Verify.ForAll(Cases, rng =>
        {
            var market = RandomMarket(rng);

            var export = Solving.Export(new() { Request = market.Request(V1.PaymentRule.Vcg) }, default);

            Assert.True(export.KeepsSetAsides);
            Verify.Close(market.WorthOf(WholeMarket.Everyone), SolveTests.OptimumOf(export.Text));
        });

    [Fact]
    public void An_accepted_allocation_keeps_them_and_follows_from_its_findings() => Verify.ForAll(Cases, rng =>
        {
            var market = RandomMarket(rng);
            var request = market.Request(V1.PaymentRule.VcgNearestWeighted);

            var accepted = SettlementTests.Settle(
                new()
                {
                    Request = request,
                    AcceptAfter = new() { Seconds = 60 },
                }
            );
            var audited = SettlementTests.Settle(
                new()
                {
                    Request = request,
                    Known = accepted.News,
                    AcceptAfter = new(),
                }
            );

            Assert.True(market.KeepsSetAsides(accepted.Result.Solutions[0].Awards));
            Assert.Equal(accepted.Result, audited.Result);
        });

    [Fact]
    public void A_coalition_that_breaks_one_raises_no_core_payment()
    {
        var request = new LetterBids("A 10; B 10; A 4; B 4; AB 18").Request(V1.PaymentRule.VcgNearest);
        var without = Solve(request);
        request.SetAsides.Add(new V1.SetAside { Bidders = { "b3", "b4" }, MaxUnits = 1 });

        var with = Solve(request);

        Assert.Equal([9, 9, 0, 0, 0], without.Awards.Select(award => award.Payment));
        Assert.Equal([4, 4, 0, 0, 0], with.Awards.Select(award => award.Payment));
    }

    [Fact]
    public void A_finding_that_breaks_one_is_refused()
    {
        var request = new LetterBids("A 10; B 10").Request(V1.PaymentRule.Vcg);
        var withBoth = SettlementTests.Settle(new() { Request = request }).News;
        request.SetAsides.Add(new V1.SetAside { Bidders = { "b0", "b1" }, MaxUnits = 1 });

        var refusal = Assert.Throws<InputException>(() =>
            SettlementTests.Settle(new() { Request = request, Known = withBoth })
        );

        Assert.Contains("breaks a set-aside", refusal.Message);
    }

    [Fact]
    public async Task The_command_reads_them_from_a_file()
    {
        using var scratch = new Scratch();
        var bids = scratch.Write("bids.csv", "bidder,bundle,value\nAnn,A,30\nBob,B,20\nCy,B,5\n");
        var setAsides = scratch.Write("groups.yaml", "set_asides:\n  - bidders: [Ann, Bob]\n    max_units: 1\n");

        var run = await Command.RunAsync("solve --json", bids, "--set-asides", setAsides);

        Assert.Equal(35, run.Json.GetProperty("value").GetDouble());
    }

    [Fact]
    public void Value_models_are_refused()
    {
        var request = Markets.Random("quadratic", new Rng(seed: 1));
        request.SetAsides.Add(new V1.SetAside { Bidders = { "b0" }, MaxUnits = 1 });

        var refusal = Assert.Throws<InputException>(() => Solve(request));

        Assert.Contains("set_asides: apply only to bids", refusal.Message);
    }

    private static WholeMarket RandomMarket(Rng rng) => new(rng, setAsides: 1 + rng.Below(3));

    private static V1.Solution Solve(V1.SolveRequest request) => Solving.Run(request, default).Solutions[0];
}
