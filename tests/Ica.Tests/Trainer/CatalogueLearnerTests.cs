using Ica.Core.Sites;
using Ica.Solver.Problems;
using Ica.Trainer.CatalogueLearning.GaussianProcess;
using Ica.Trainer.Jobs;

namespace Ica.Tests.Trainer;

public class CatalogueLearnerTests
{
    [Fact]
    public void The_gradient_matches_finite_differences()
    {
        Verify.ForAll(cases: 8, Holds);

        static void Holds(Rng rng)
        {
            var catalogue = Regions.Grid(regions: 5, bands: 2, units: 2);
            var label = rng.Below(4) == 0 ? Grouping.None : "region";
            var grouping = Grouping.Of(catalogue, label)[0];
            var reports = Regions.Reports(catalogue, count: 19, rng);

            Bundle[] bundles = [.. reports.Select(report => report.Bundle)];
            double[] targets = [.. reports.Select(report => report.Value / 50)];
            var evidence = new Evidence(grouping, SiteSizes.Of(catalogue, grouping.Layout), bundles, targets);
            evidence.Irrelevant[1] = true;

            // The floor keeps every term large enough to show in the differences.
            var start = Hyperparameters.Start(grouping.Shares[0].Length, new double[grouping.Layout.Sites.Length]);
            double[] logs = [.. start.Select(log => Math.Max(log, -4) + 0.5 * rng.Normal())];
            var gradient = new double[logs.Length];

            evidence.Evaluate(logs, gradient, default);

            for (var k = 0; k < logs.Length; k++)
                Verify.Close(CentralDifference(evidence, logs, k), gradient[k], 1e-4);
        }
    }

    [Theory]
    [InlineData(V1.Method.Table)]
    [InlineData(V1.Method.Search)]
    public void The_solver_takes_means_and_samples_as_brute_force_does(V1.Method method)
    {
        Verify.ForAll(cases: 6, Holds);

        void Holds(Rng rng)
        {
            var catalogue = Regions.Grid(regions: 3, bands: 2, units: 1);
            var mean = TrainSites(catalogue, Regions.Reports(catalogue, count: 12, rng)).Model;
            var sample = TrainSites(catalogue, Regions.Reports(catalogue, count: 12, rng)).Samples[0];
            var request = Markets.Request(catalogue, [mean, sample]);
            request.Bidders[1].Limits.Add(new V1.AllocationLimit { Goods = { "g0", "g1" }, MaxUnits = rng.Below(3) });
            request.Settings.Method = method;

            var solution = Solving.Run(request, default).Solutions[0];

            var optimum = Markets.BruteForce(Market.Read(request), Problem.Of([0, 1]));
            Verify.Close(optimum, solution.Value, 1e-5);
        }
    }

    [Fact]
    public void The_reports_choose_the_label_and_the_model_predicts_unseen_bundles()
    {
        var catalogue = Regions.Grid(regions: 4, bands: 4, units: 1);
        var reports = Regions.Reports(catalogue, count: 160, new(1));
        var shown = reports[..80];
        var unseen = reports[80..];

        var trained = Train(catalogue, shown);

        var mean = trained.Model.ToCore(catalogue);
        var relativeError = unseen.Average(report => Math.Abs(mean.Value(report.Bundle) / report.Value - 1));
        Assert.Equal("region", trained.State.SiteLabel);
        Assert.InRange(relativeError, 0, 0.02);

        var sample = trained.Samples[0].ToCore(catalogue);
        Assert.All(shown, report => Verify.Close(report.Value, sample.Value(report.Bundle), 0.02));
        Assert.Equal(0, sample.Value(Bundle.Empty));
    }

    [Theory]
    [InlineData(3, 10, 20, 60)]
    [InlineData(1000, 1, 1, 500)]
    [InlineData(1, 1, 5000, 30)]
    public void Large_sites_and_catalogues_are_taken(int regions, int bands, int units, int count)
    {
        var catalogue = Regions.Grid(regions, bands, units);
        var reports = Regions.Reports(catalogue, count, new(2));

        var trained = Train(catalogue, reports);

        Assert.InRange(trained.TrainingError / reports.Average(report => report.Value), 0, 0.1);
    }

    [Fact]
    public void Contradictions_still_give_a_model()
    {
        const double Highest = 1e15;
        var catalogue = Regions.Grid(regions: 2, bands: 1, units: 1);
        var bundle = Bundle.Of(0);
        Report[] contradictions = [new(bundle, Highest), new(bundle, 0), new(bundle, 1e-9), new(Bundle.Of(0, 1), 0)];

        var siteModel = TrainSites(catalogue, contradictions).Model;
        var chosenModel = Train(catalogue, contradictions).Model.ToCore(catalogue);

        Assert.InRange(siteModel.Value(bundle), 0, Highest);
        Assert.InRange(chosenModel.Value(bundle), 0, Highest);
    }

    [Fact]
    public void Only_zeros_give_the_zero_model()
    {
        var catalogue = Regions.Grid(regions: 2, bands: 1, units: 1);

        var model = Train(catalogue, [new(Bundle.Of(0), 0)]).Model.ToCore(catalogue);

        Assert.Equal(0, model.Value(Bundle.Of(0, 1)));
    }

    [Fact]
    public void The_errors_in_closed_form_are_those_of_the_model()
    {
        Verify.ForAll(cases: 3, Holds);

        static void Holds(Rng rng)
        {
            var catalogue = Regions.Grid(regions: 3, bands: 2, units: 2);
            var exact = Regions.Reports(catalogue, count: 15, rng);
            var noisy = exact.Select(report => report with { Value = report.Value * rng.Uniform(0.9, 1.1) });
            Report[] reports = [.. noisy, new(Bundle.FromCounts(catalogue.Units), 100)];

            var learner = NewSiteLearner(catalogue, reports);
            var fit = learner.Train();

            var trainingError = reports.Average(report => Math.Abs(fit.Model.Value(report.Bundle) - report.Value));
            Verify.Close(trainingError, fit.Error, 1e-6);

            var keptState = new V1.LearnerState(learner.State) { FittedReports = reports.Length - 1 };
            var heldOutError = reports.Average(report => ErrorWhenLeftOut(report, catalogue, reports, keptState));
            Verify.Close(heldOutError, learner.HeldOutError(), 1e-4);
        }
    }

    [Fact]
    public void Hyperparameters_are_kept_until_the_reports_grow_or_contradict_a_site_given_up()
    {
        const int FirstUselessGood = 6;
        var catalogue = Regions.Grid(regions: 4, bands: 2, units: 2);
        var wholeRegions = Enumerable.Range(0, 4).Select(c => Bundle.Of(2 * c, 2 * c, 2 * c + 1, 2 * c + 1));
        var randomBundles = Regions.Reports(catalogue, count: 36, new(4)).Select(report => report.Bundle);
        Report[] first = [.. wholeRegions.Concat(randomBundles).Select(Ask)];
        Report[] later = [.. Enumerable.Range(0, 4).Select(good => Ask(Bundle.Of(good)))];

        var trained = Train(catalogue, first);
        var afterThree = Train(catalogue, [.. first, .. later[..3]], trained.State);
        var afterFour = Train(catalogue, [.. first, .. later], trained.State);
        var afterSurprise = Train(catalogue, [.. first, new(Bundle.Of(FirstUselessGood), 9)], trained.State);

        Assert.Equal([false, false, false, true], trained.Model.SiteModel.Sites.Select(site => site.Irrelevant));
        Assert.Equal(trained.State, afterThree.State);
        Assert.Equal(44, afterFour.State.FittedReports);
        Assert.Equal(41, afterSurprise.State.FittedReports);

        // The last region is of no use.
        static Report Ask(Bundle bundle)
        {
            var usefulLots = bundle.Lots.Where(lot => lot.Good < FirstUselessGood);
            var additive = usefulLots.Sum(lot => lot.Count * Math.Sqrt(2 + lot.Good / 2));
            return new(bundle, Math.Pow(additive, 1.3));
        }
    }

    [Fact]
    public void Both_ways_to_find_clusters_agree()
    {
        Verify.ForAll(cases: 50, Holds);

        static void Holds(Rng rng)
        {
            var sites = 1 + rng.Below(64);
            var layout = RandomLayout(sites, rng);
            double[] mass = [.. Enumerable.Range(0, sites).Select(_ => rng.Below(3) * rng.Uniform())];

            var plain = layout.Clustering(mass, new double[sites], new int[sites]);
            var quick = layout.QuickClustering(mass);

            Verify.Close(plain, quick.Value);
        }
    }

    [Fact]
    public async Task The_joint_mechanism_keeps_its_budget_and_finds_the_optimum_of_srvm()
    {
        var run = await Command.RunAsync("run --domain srvm --seed 1 --mechanism joint --queries 50 --json");

        Assert.InRange(run.Json.GetProperty("efficiency").GetDouble(), 0.999, 1);
        var bidders = run.Json.GetProperty("bidders").EnumerateArray();
        Assert.All(bidders, bidder => Assert.InRange(bidder.GetProperty("queries").GetInt32(), 17, 50));
    }

    private static double CentralDifference(Evidence evidence, double[] logs, int index)
    {
        const double Shift = 1e-5;
        return (LossAt(Shift) - LossAt(-Shift)) / (2 * Shift);

        double LossAt(double shift)
        {
            double[] shifted = [.. logs];
            shifted[index] += shift;
            return evidence.Evaluate(shifted, new double[logs.Length], default);
        }
    }

    private static double ErrorWhenLeftOut(Report leftOut, Catalogue catalogue, Report[] reports, V1.LearnerState state)
    {
        Report[] others = [.. reports.Where(report => report != leftOut)];
        var model = TrainSites(catalogue, others, state).Model;
        return Math.Abs(leftOut.Value - model.Value(leftOut.Bundle));
    }

    /// <summary>Sites of one good each, with about one random border per site.</summary>
    private static SiteLayout RandomLayout(int count, Rng rng)
    {
        List<int>[] neighbours = [.. Enumerable.Range(0, count).Select(_ => new List<int>())];
        for (var border = 0; border <= count; border++)
        {
            var one = rng.Below(count);
            var other = rng.Below(count);
            neighbours[one].Add(other);
            neighbours[other].Add(one);
        }

        Site[] sites = [.. neighbours.Select((adjacent, good) => new Site([good], [1], [0, 1], [.. adjacent]))];
        return new(sites, [.. Enumerable.Repeat(1, count)]);
    }

    private static V1.TrainingJob NewJob(Report[] reports, V1.LearnerState warmStart)
    {
        var job = Trainings.Job(V1.Learner.Catalogue, reports);
        job.Samples = 1;
        job.WarmStart = warmStart;
        return job;
    }

    private static SiteLearner NewSiteLearner(
        Catalogue catalogue,
        Report[] reports,
        V1.LearnerState warmStart = null
    ) => new(Job.Read(NewJob(reports, warmStart), catalogue), reports, default);

    /// <summary>The site model, whether or not packages would predict better.</summary>
    private static Fit TrainSites(Catalogue catalogue, Report[] reports, V1.LearnerState warmStart = null) =>
        NewSiteLearner(catalogue, reports, warmStart).Train();

    private static V1.TrainedModel Train(Catalogue catalogue, Report[] reports, V1.LearnerState warmStart = null) =>
        Trainings.Run(catalogue, NewJob(reports, warmStart));
}
