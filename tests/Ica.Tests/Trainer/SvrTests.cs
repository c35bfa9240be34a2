using Ica.Trainer.Svr;
using Ica.Valuation;

namespace Ica.Tests.Trainer;

public class SvrTests
{
    [Fact]
    public void The_dual_solution_meets_the_optimality_conditions()
    {
        Verify.ForAll(cases: 60, Holds);

        static void Holds(Rng rng)
        {
            var catalogue = Catalogue.Of(Enumerable.Repeat(1, 3 + rng.Below(10)));
            var size = 2 + rng.Below(60);
            var gamma = rng.Below(2) * 0.05;
            var c = Math.Pow(10, rng.Uniform(-1, 4));
            var epsilon = Math.Pow(10, rng.Uniform(-6, 0));
            var bundles = Trainings.RandomBundles(catalogue, size, rng);
            int[][] points = [.. bundles.Select(bundle => bundle.ToCounts(catalogue.Count))];
            double[] targets = [.. points.Select(counts => rng.Uniform(1, 10) + Math.Pow(counts.Sum(), 2))];
            var kernel = QuadraticKernel(points, gamma);

            var beta = SvrDual.Solve(kernel, targets, c, epsilon, default);

            for (var k = 0; k < size; k++)
            {
                var predicted = Enumerable.Range(0, size).Sum(other => kernel[k * size + other] * beta[other]);
                AssertOptimal(beta[k], targets[k] - predicted, c, epsilon);
            }
        }
    }

    [Fact]
    public void Enough_reports_recover_gsvm_exactly()
    {
        const int NationalBidder = 6;
        const int Shown = 260;
        var world = Instances.Draw(
            new()
            {
                Domain = V1.Domain.Gsvm,
                Variant = V1.Variant.Legacy,
                Seed = 4,
            }
        );
        var catalogue = world.Catalogue;
        Report Ask(Bundle bundle) => new(bundle, world.Bidders[NationalBidder].Value(bundle.ToCounts(catalogue.Count)));
        Report[] reports = [.. Trainings.RandomBundles(catalogue, count: 400, new Rng(1)).Select(Ask)];
        var job = Trainings.Job(V1.Learner.SvrQuadratic, reports[..Shown]);
        job.Settings = new() { Epsilon = 1e-9, C = 1e4 };

        var model = Trainings.Run(catalogue, job).Model.ToCore(catalogue);

        Assert.All(reports[Shown..], report => Assert.Equal(report.Value, model.Value(report.Bundle), 1e-3));
    }

    [Theory]
    [InlineData(V1.Learner.SvrGaussian)]
    [InlineData(V1.Learner.SvrExponential)]
    public void A_radial_kernel_passes_through_its_reports(V1.Learner learner)
    {
        var catalogue = Catalogue.Of([1, 2, 1]);
        var erraticReports = Markets.AllBundles(catalogue).Select((bundle, k) => new Report(bundle, k * k % 7));
        var job = Trainings.Job(learner, erraticReports);
        job.Settings = new() { Gamma = 0.5 };

        var trained = Trainings.Run(catalogue, job);

        Assert.InRange(trained.TrainingError, 0, 1e-4);
    }

    private static double[] QuadraticKernel(int[][] points, double gamma)
    {
        static int Dot(int[] a, int[] b) => a.Zip(b, (p, q) => p * q).Sum();

        var dots = points.SelectMany(a => points.Select(b => Dot(a, b)));
        return [.. dots.Select(dot => dot + gamma * dot * dot)];
    }

    /// <summary>A report outside the tube has its coefficient at the bound, and one inside has none.</summary>
    private static void AssertOptimal(double coefficient, double error, double c, double epsilon)
    {
        const double Slack = 1e-2;

        Assert.InRange(coefficient, -c * (1 + 1e-9), c * (1 + 1e-9));
        if (Math.Abs(error) > epsilon + Slack)
            Assert.Equal(Math.Sign(error) * c, coefficient, 1e-3 * c);
        if (Math.Abs(error) < epsilon - Slack)
            Assert.Equal(0, coefficient, 1e-3);
        if (Math.Abs(coefficient) > Slack)
            Assert.True(Math.Sign(coefficient) * error > epsilon - Slack);
    }
}
