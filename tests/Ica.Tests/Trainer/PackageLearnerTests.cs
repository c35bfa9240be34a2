using Ica.Core.Models;
using Ica.Trainer.CatalogueLearning.Packages;

namespace Ica.Tests.Trainer;

public class PackageLearnerTests
{
    private const int ProbesPerCall = 4;

    [Fact]
    public void Every_explanation_gives_each_report_its_value()
    {
        Verify.ForAll(cases: 40, Holds);

        static void Holds(Rng rng)
        {
            var catalogue = Markets.Catalogue(rng, 8);
            var truth = (PackageModel)Markets.Model("packages", catalogue, rng) with { DisposalCost = 0 };
            var bundles = Trainings.RandomBundles(catalogue, count: 25, rng).Where(bundle => !bundle.IsEmpty);
            Report[] reports = [.. bundles.Select(bundle => new Report(bundle, truth.Value(bundle)))];

            var packages = new PackagePosterior(reports, catalogue.Count, tolerance: 1e-9).Draw(rng, default);

            var explanation = new PackageModel(packages, DisposalCost: 0);
            Assert.All(reports, report => Assert.Equal(report.Value, explanation.Value(report.Bundle)));
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.02)]
    public void Its_probes_find_a_bidders_packages_and_ask_them_exactly(double noise)
    {
        Verify.ForAll(cases: 4, Holds);

        void Holds(Rng rng)
        {
            var catalogue = Catalogue.Of([.. Enumerable.Repeat(1, 12), 3, 3]);
            Report[] wanted = [new(Bundle.Of(0, 5, 7), 90), new(Bundle.Of(5, 12, 12), 60), new(Bundle.Of(2, 9), 30)];
            var truth = new PackageModel(wanted, DisposalCost: 0);
            Report Ask(Bundle bundle) => new(bundle, truth.Value(bundle) * (1 + noise * rng.Normal()));

            var reports = ElicitByProbes(catalogue, Ask, queries: 110, rng);
            var model = Train(catalogue, reports, rng).Model.ToCore(catalogue);

            var asked = reports.Select(report => report.Bundle);
            Assert.All(wanted, package => Assert.Contains(package.Bundle, asked));

            var unseen = Trainings.RandomBundles(catalogue, count: 200, rng);
            var meanError = unseen.Average(bundle => Math.Abs(model.Value(bundle) - truth.Value(bundle)));
            Assert.InRange(meanError, 0, 0.1 + 150 * noise);
        }
    }

    [Fact]
    public void Probes_are_new_and_keep_the_limits()
    {
        Verify.ForAll(cases: 10, Holds);

        static void Holds(Rng rng)
        {
            var catalogue = Catalogue.Of(Enumerable.Repeat(2, 10));
            var worthlessAlone = Enumerable.Range(0, catalogue.Count).Select(good => new Report(Bundle.Of(good), 0));
            Report[] reports = [new(Bundle.Of(0, 0, 1, 2, 3), 5), .. worthlessAlone];
            var limit = new V1.AllocationLimit { MaxUnits = 4 };

            var trained = Train(catalogue, reports, rng, limit);

            Bundle[] probes = [.. trained.Probes.Select(probe => probe.ToCore())];
            Assert.Equal(ProbesPerCall, probes.Except(reports.Select(report => report.Bundle)).Count());
            Assert.All(probes, probe => Assert.InRange(probe.Size, 1, limit.MaxUnits));
        }
    }

    [Fact]
    public void Cross_validation_tells_packages_from_smooth_values()
    {
        var catalogue = Catalogue.Of(Enumerable.Repeat(1, 10));
        var rng = new Rng(1);
        Bundle[] bundles = [.. Trainings.RandomBundles(catalogue, count: 80, rng).Distinct()];
        var packages = new PackageModel(
            [new(Bundle.Of(0, 1), 50), new(Bundle.Of(2, 3), 30), new(Bundle.Of(4), 10), new(Bundle.Of(5, 6), 70)],
            DisposalCost: 0
        );

        var fromPackages = LearnWithNoise(packages.Value);
        var fromSmooth = LearnWithNoise(bundle => Math.Pow(bundle.Lots.Sum(lot => 1 + lot.Good), 1.3));

        Assert.NotNull(fromPackages.Model.PackageModel);
        Assert.NotNull(fromSmooth.Model.SiteModel);
        Assert.Empty(fromSmooth.Probes);

        // The noise hides the repeated values, so only the errors decide.
        V1.TrainedModel LearnWithNoise(Func<Bundle, double> value)
        {
            var reports = bundles.Select(bundle => new Report(bundle, value(bundle) * rng.Uniform(0.99, 1.01)));
            return Train(catalogue, reports, rng);
        }
    }

    [Theory]
    [InlineData("packages", 1)]
    [InlineData("slots", 1)]
    [InlineData("gsvm", 11)] // Its regional bidders repeat few values, yet want no packages.
    public async Task The_joint_mechanism_finds_the_optimum(string domain, int seed)
    {
        var run = await Command.RunAsync($"run --domain {domain} --seed {seed} --mechanism joint --json");

        Assert.InRange(run.Json.GetProperty("efficiency").GetDouble(), 0.97, 1);
    }

    /// <summary>Asks for everything and for each good alone, then the probes, or at random if there are none.</summary>
    private static List<Report> ElicitByProbes(Catalogue catalogue, Func<Bundle, Report> ask, int queries, Rng rng)
    {
        List<Report> reports = [ask(Bundle.FromCounts(catalogue.Units))];
        reports.AddRange(Enumerable.Range(0, catalogue.Count).Select(good => ask(Bundle.Of(good))));

        while (reports.Count < queries)
        {
            var probes = Train(catalogue, reports, rng).Probes;
            var fallback = ask(Markets.Bundle(catalogue, rng));
            reports.AddRange(probes.Select(probe => ask(probe.ToCore())).DefaultIfEmpty(fallback));
        }

        return reports;
    }

    private static V1.TrainedModel Train(
        Catalogue catalogue,
        IEnumerable<Report> reports,
        Rng rng,
        params V1.AllocationLimit[] limits
    )
    {
        var seed = (long)rng.Next();
        var job = Trainings.Job(V1.Learner.Catalogue, reports);
        job.Seed = seed;
        job.Probes = ProbesPerCall;
        job.Limits.AddRange(limits);
        return Trainings.Run(catalogue, job);
    }
}
