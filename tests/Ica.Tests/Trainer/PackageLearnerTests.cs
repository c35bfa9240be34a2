using Ica.Core.Models;
using Ica.Trainer;
using Ica.Trainer.Packages;

namespace Ica.Tests.Trainer;

public class PackageLearnerTests
{
    [Fact]
    public void Every_explanation_gives_each_report_its_value() => Verify.ForAll(40, rng =>
        {
            var catalogue = Markets.Catalogue(rng, 8);
            var truth = (PackageModel)Markets.Model("packages", catalogue, rng) with { DisposalCost = 0 };
            Report[] reports =
            [
                .. Enumerable
                    .Range(0, 25)
                    .Select(_ => Markets.Bundle(catalogue, rng))
                    .Where(bundle => !bundle.IsEmpty)
                    .Select(bundle => new Report(bundle, truth.Value(bundle))),
            ];
            var explanation = new PackageModel(
                new PackagePosterior(reports, catalogue.Count, 1e-9).Draw(rng, default),
                0
            );
            Assert.All(reports, report => Assert.Equal(report.Value, explanation.Value(report.Bundle)));
        });

    [Theory]
    [InlineData(0)]
    [InlineData(0.02)]
    public void Its_probes_find_a_bidders_packages_and_ask_them_exactly(double noise) => Verify.ForAll(4, rng =>
        {
            var catalogue = Catalogue.Of([.. Enumerable.Repeat(1, 12), 3, 3]);
            var truth = new PackageModel(
                [new(Bundle.Of(0, 5, 7), 90), new(Bundle.Of(5, 12, 12), 60), new(Bundle.Of(2, 9), 30)],
                0
            );
            Report Ask(Bundle bundle) => new(bundle, truth.Value(bundle) * (1 + noise * rng.Normal()));
            List<Report> reports =
            [
                Ask(Bundle.FromCounts(catalogue.Units)),
                .. Enumerable.Range(0, catalogue.Count).Select(g => Ask(Bundle.Of(g))),
            ];
            while (reports.Count < 110)
                reports.AddRange(
                    Train(catalogue, reports, rng)
                        .Probes.Select(probe => Ask(probe.ToCore()))
                        .DefaultIfEmpty(Ask(Markets.Bundle(catalogue, rng)))
                );
            Assert.All(truth.Packages, package =>
                Assert.Contains(package.Bundle, reports.Select(report => report.Bundle))
            );
            var model = Train(catalogue, reports, rng).Model.ToCore(catalogue);
            Assert.InRange(
                Enumerable
                    .Range(0, 200)
                    .Select(_ => Markets.Bundle(catalogue, rng))
                    .Average(bundle => Math.Abs(model.Value(bundle) - truth.Value(bundle))),
                0,
                0.1 + 150 * noise
            );
        });

    [Fact]
    public void Probes_are_new_and_keep_the_limits() => Verify.ForAll(10, rng =>
        {
            var catalogue = Catalogue.Of(Enumerable.Repeat(2, 10));
            Report[] reports =
            [
                new(Bundle.Of(0, 0, 1, 2, 3), 5),
                .. Enumerable.Range(0, 10).Select(g => new Report(Bundle.Of(g), 0)),
            ];
            Bundle[] probes =
            [
                .. Train(catalogue, reports, rng, new V1.AllocationLimit { MaxUnits = 4 })
                    .Probes.Select(probe => probe.ToCore()),
            ];
            Assert.Equal(4, probes.Except(reports.Select(report => report.Bundle)).Count());
            Assert.All(probes, probe => Assert.InRange(probe.Size, 1, 4));
        });

    [Fact]
    public void Cross_validation_tells_packages_from_smooth_values()
    {
        var (catalogue, rng) = (Catalogue.Of(Enumerable.Repeat(1, 10)), new Rng(1));
        Bundle[] bundles = [.. Enumerable.Range(0, 80).Select(_ => Markets.Bundle(catalogue, rng)).Distinct()];
        var packages = new PackageModel(
            [new(Bundle.Of(0, 1), 50), new(Bundle.Of(2, 3), 30), new(Bundle.Of(4), 10), new(Bundle.Of(5, 6), 70)],
            0
        );

        // The noise hides the repeated values, so only the errors decide.
        V1.TrainedModel Learn(Func<Bundle, double> value) =>
            Train(
                catalogue,
                bundles.Select(bundle => new Report(bundle, value(bundle) * rng.Uniform(0.99, 1.01))),
                rng
            );
        Assert.NotNull(Learn(packages.Value).Model.PackageModel);
        var smooth = Learn(bundle => Math.Pow(bundle.Lots.Sum(lot => 1 + lot.Good), 1.3));
        Assert.NotNull(smooth.Model.SiteModel);
        Assert.Empty(smooth.Probes);
    }

    [Theory]
    [InlineData("packages", 1)]
    [InlineData("slots", 1)]
    [InlineData("gsvm", 11)] // Its regional bidders repeat few values, yet want no packages.
    public async Task The_joint_mechanism_finds_the_optimum(string domain, int seed) =>
        Assert.InRange(
            (await Command.RunAsync($"run --domain {domain} --seed {seed} --mechanism joint --json"))
                .Json.GetProperty("efficiency")
                .GetDouble(),
            0.97,
            1
        );

    private static V1.TrainedModel Train(
        Catalogue catalogue,
        IEnumerable<Report> reports,
        Rng rng,
        params V1.AllocationLimit[] limits
    ) =>
        Training
            .Run(
                new()
                {
                    Catalogue = catalogue.ToMessage(),
                    Jobs =
                    {
                        new V1.TrainingJob
                        {
                            Learner = V1.Learner.Catalogue,
                            Probes = 4,
                            Limits = { limits },
                            Seed = (long)rng.Next(),
                            Reports = { reports.Select(report => report.ToMessage()) },
                        },
                    },
                },
                default
            )
            .Models[0];
}
