using Ica.Trainer;
using Ica.Trainer.Svr;
using Ica.Valuation;

namespace Ica.Tests.Trainer;

public class SvrTests
{
    [Fact]
    public void The_dual_solution_meets_the_optimality_conditions() => Verify.ForAll(60, rng =>
        {
            var catalogue = Catalogue.Of(Enumerable.Repeat(1, 3 + rng.Below(10)));
            var (n, gamma, c, epsilon) = (
                2 + rng.Below(60),
                rng.Below(2) * 0.05,
                Math.Pow(10, rng.Uniform(-1, 4)),
                Math.Pow(10, rng.Uniform(-6, 0))
            );
            var x = Enumerable
                .Range(0, n)
                .Select(_ => Markets.Bundle(catalogue, rng).ToCounts(catalogue.Count))
                .ToArray();
            double[] y = [.. x.Select(counts => rng.Uniform(1, 10) + Math.Pow(counts.Sum(), 2))];
            double[] kernel =
            [
                .. x.SelectMany(a => x.Select(b => a.Zip(b, (p, q) => p * q).Sum()))
                    .Select(dot => dot + gamma * dot * dot),
            ];

            var beta = SvrDual.Solve(kernel, y, c, epsilon, default);
            for (var k = 0; k < n; k++)
            {
                // A report outside the tube has its coefficient at the bound, and one inside has none.
                var error = y[k] - Enumerable.Range(0, n).Sum(l => kernel[k * n + l] * beta[l]);
                Assert.InRange(beta[k], -c * (1 + 1e-9), c * (1 + 1e-9));
                if (Math.Abs(error) > epsilon + 1e-2)
                    Assert.Equal(Math.Sign(error) * c, beta[k], 1e-3 * c);
                if (Math.Abs(error) < epsilon - 1e-2)
                    Assert.Equal(0, beta[k], 1e-3);
                if (Math.Abs(beta[k]) > 1e-2)
                    Assert.True(Math.Sign(beta[k]) * error > epsilon - 1e-2);
            }
        });

    [Fact]
    public void Enough_reports_recover_gsvm_exactly()
    {
        var (world, rng) = (
            Instances.Draw(
                new()
                {
                    Domain = V1.Domain.Gsvm,
                    Variant = V1.Variant.Legacy,
                    Seed = 4,
                }
            ),
            new Rng(1)
        );
        Report[] reports =
        [
            .. Enumerable
                .Range(0, 400)
                .Select(_ => Markets.Bundle(world.Catalogue, rng))
                .Select(bundle => new Report(bundle, world.Bidders[6].Value(bundle.ToCounts(18)))),
        ];
        var job = new V1.TrainingJob
        {
            Learner = V1.Learner.SvrQuadratic,
            Settings = new() { Epsilon = 1e-9, C = 1e4 },
            Reports = { reports[..260].Select(report => report.ToMessage()) },
        };
        var model = Training
            .Run(new() { Catalogue = world.Catalogue.ToMessage(), Jobs = { job } }, default)
            .Models[0]
            .Model.ToCore(world.Catalogue);
        Assert.All(reports[260..], report => Assert.Equal(report.Value, model.Value(report.Bundle), 1e-3));
    }

    [Theory]
    [InlineData(V1.Learner.SvrGaussian)]
    [InlineData(V1.Learner.SvrExponential)]
    public void A_radial_kernel_passes_through_its_reports(V1.Learner learner)
    {
        var catalogue = Catalogue.Of([1, 2, 1]);
        var job = new V1.TrainingJob
        {
            Learner = learner,
            Settings = new() { Gamma = 0.5 },
            Reports =
            {
                Markets.AllBundles(catalogue).Select((bundle, k) => new Report(bundle, k * k % 7).ToMessage()),
            },
        };
        Assert.InRange(
            Training.Run(new() { Catalogue = catalogue.ToMessage(), Jobs = { job } }, default).Models[0].TrainingError,
            0,
            1e-4
        );
    }
}
