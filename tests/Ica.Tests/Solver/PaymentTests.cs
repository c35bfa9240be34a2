using Google.OrTools.LinearSolver;
using Ica.Core.Models;
using Ica.Solver.Problems;

namespace Ica.Tests.Solver;

public class PaymentTests
{
    [Theory]
    [InlineData(V1.PaymentRule.Vcg, 4, 2)]
    [InlineData(V1.PaymentRule.VcgNearest, 6, 4)]
    public void Two_local_bidders_beat_a_global_one(V1.PaymentRule rule, double first, double second)
    {
        var request = Markets.Request(
            Catalogue.Of([1, 1]),
            [
                new XorBids([new(Bundle.Of(0), 8)]),
                new XorBids([new(Bundle.Of(1), 6)]),
                new XorBids([new(Bundle.Of(0, 1), 10)]),
            ]
        );
        Assert.Equal([first, second, 0], Awards(request, rule).Select(award => Math.Round(award.Payment, 9)));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1e6)]
    [InlineData(1e12)]
    public void Payments_agree_with_all_coalitions_enumerated(double unit)
    {
        var outsideCore = 0;
        Verify.ForAll(60, rng =>
        {
            var catalogue = new Catalogue(
                Enumerable
                    .Range(0, 5)
                    .Select(g => new Good($"g{g}") { ReservePrice = rng.Below(3) == 0 ? 0.3 * unit : 0 })
            );
            var request = Markets.Request(
                catalogue,
                Enumerable
                    .Range(0, 7)
                    .Select(i => new XorBids([
                        .. Enumerable
                            .Range(0, 1 + rng.Below(2))
                            .Select(_ => Bundle.Of(rng.Shuffle([0, 1, 2, 3, 4]).Take(i < 4 ? 1 : 2 + rng.Below(3))))
                            .Select(bundle => new Report(bundle, unit * bundle.Goods.Length * rng.Uniform(0.5, 1.5))),
                    ]))
                    .ToArray()
            );
            var (market, vcg, core) = (
                Market.Read(request),
                Awards(request, V1.PaymentRule.Vcg),
                Awards(request, V1.PaymentRule.VcgNearest)
            );
            int[] Members(int set) => [.. Enumerable.Range(0, 7).Where(i => (set >> i & 1) == 1)];
            double[] worth =
            [
                .. Enumerable.Range(0, 128).Select(set => Markets.BruteForce(market, Problem.Of(Members(set))) / unit),
            ];

            // In terms of what each bidder keeps: outsiders together keep no more than they add to a coalition.
            double[] atVcg = [.. vcg.Select(award => (award.Value - award.Payment) / unit)],
                atCore = [.. core.Select(award => (award.Value - award.Payment) / unit)];
            for (var i = 0; i < 7; i++)
                Assert.Equal(worth[127] - worth[127 & ~(1 << i)], atVcg[i], 1e-9);
            for (var set = 0; set < 128; set++)
                Assert.True(Members(127 & ~set).Sum(i => atCore[i]) <= worth[127] - worth[set] + 1e-9);
            Assert.All(core, award =>
                Assert.InRange(award.Payment, award.Bundle.Cost(catalogue.ReservePrices), award.Value)
            );
            Assert.Equal(Maximise([1, 1, 1, 1, 1, 1, 1], 0), atCore.Sum(), 1e-7);

            // It is the nearest such point if no other lies further in the direction of VCG.
            double[] towards = [.. atVcg.Zip(atCore, (a, b) => a - b)];
            Assert.Equal(Maximise(towards, atCore.Sum() - 1e-9), towards.Zip(atCore, (a, b) => a * b).Sum(), 1e-6);
            outsideCore += towards.Sum() > 1e-6 ? 1 : 0;

            double Maximise(double[] weights, double leastTotal)
            {
                using var lp = Google.OrTools.LinearSolver.Solver.CreateSolver("GLOP");
                var keeps = lp.MakeNumVarArray(7, 0, 100);
                for (var set = 0; set < 127; set++)
                    lp.Add(Members(127 & ~set).Select(i => keeps[i]).ToArray().Sum() <= worth[127] - worth[set]);
                lp.Add(keeps.Sum() >= leastTotal);
                lp.Maximize(keeps.Select((keep, i) => keep * weights[i]).ToArray().Sum());
                Assert.Equal(Google.OrTools.LinearSolver.Solver.ResultStatus.OPTIMAL, lp.Solve());
                return lp.Objective().Value();
            }
        });
        Assert.InRange(outsideCore, 10, 60);
    }

    private static Award[] Awards(V1.SolveRequest request, V1.PaymentRule rule)
    {
        request.Problems[0].PaymentRule = rule;
        return [.. Solving.Run(request, default).Solutions[0].Awards.Select(award => award.ToCore())];
    }
}
