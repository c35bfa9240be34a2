using Ica.Core.Sites;
using Ica.Solver.Problems;
using Ica.Trainer;
using Ica.Trainer.GaussianProcess;

namespace Ica.Tests.Trainer;

public class CatalogueLearnerTests
{
    [Fact]
    public void The_gradient_matches_finite_differences() => Verify.ForAll(8, rng =>
        {
            var catalogue = Grid(5, 2, 2);
            var grouping = Grouping.Of(catalogue, rng.Below(4) == 0 ? Grouping.None : "region")[0];
            var (reports, sites) = (Reports(catalogue, 19, rng), grouping.Layout.Sites.Length);
            var evidence = new Evidence(
                grouping,
                SiteLearner.Sizes(catalogue, grouping.Layout),
                [.. reports.Select(report => report.Bundle)],
                [.. reports.Select(report => report.Value / 50)]
            );
            evidence.Irrelevant[1] = true;
            double[] logs =
            [
                .. Hyperparameters
                    .Start(grouping.Shares[0].Length, new double[sites])
                    .Select(log => Math.Max(log, -4) + 0.5 * rng.Normal()),
            ];
            var gradient = new double[logs.Length];
            evidence.Evaluate(logs, gradient, default);
            for (var k = 0; k < logs.Length; k++)
            {
                double At(double shift) =>
                    evidence.Evaluate(
                        [.. logs.Select((log, j) => j == k ? log + shift : log)],
                        new double[logs.Length],
                        default
                    );
                Verify.Close((At(1e-5) - At(-1e-5)) / 2e-5, gradient[k], 1e-4);
            }
        });

    [Theory]
    [InlineData(V1.Method.Table)]
    [InlineData(V1.Method.Search)]
    public void The_solver_takes_means_and_samples_as_brute_force_does(V1.Method method) => Verify.ForAll(6, rng =>
        {
            var catalogue = Grid(3, 2, 1);
            var request = Markets.Request(
                catalogue,
                [
                    Sites(catalogue, Reports(catalogue, 12, rng)).Model,
                    Sites(catalogue, Reports(catalogue, 12, rng)).Samples[0],
                ]
            );
            request.Bidders[1].Limits.Add(new V1.AllocationLimit { Goods = { "g0", "g1" }, MaxUnits = rng.Below(3) });
            request.Settings.Method = method;
            Verify.Close(
                Markets.BruteForce(Market.Read(request), Problem.Of([0, 1])),
                Solving.Run(request, default).Solutions[0].Value,
                1e-5
            );
        });

    [Fact]
    public void The_reports_choose_the_label_and_the_model_predicts_unseen_bundles()
    {
        var catalogue = Grid(4, 4, 1);
        var reports = Reports(catalogue, 160, new(1));
        var trained = Train(catalogue, reports[..80]);
        var (mean, sample) = (trained.Model.ToCore(catalogue), trained.Samples[0].ToCore(catalogue));
        Assert.Equal("region", trained.State.SiteLabel);
        Assert.InRange(
            reports[80..].Average(report => Math.Abs(mean.Value(report.Bundle) / report.Value - 1)),
            0,
            0.02
        );
        Assert.All(reports[..80], report => Verify.Close(report.Value, sample.Value(report.Bundle), 0.02));
        Assert.Equal(0, sample.Value(Bundle.Empty));
    }

    [Theory]
    [InlineData(3, 10, 20, 60)]
    [InlineData(1000, 1, 1, 500)]
    [InlineData(1, 1, 5000, 30)]
    public void Large_sites_and_catalogues_are_taken(int regions, int bands, int units, int count)
    {
        var catalogue = Grid(regions, bands, units);
        var reports = Reports(catalogue, count, new(2));
        Assert.InRange(Train(catalogue, reports).TrainingError / reports.Average(report => report.Value), 0, 0.1);
    }

    [Fact]
    public void Contradictions_and_zeros_still_give_a_model()
    {
        var catalogue = Grid(2, 1, 1);
        Report[] contradictions =
        [
            new(Bundle.Of(0), 1e15),
            new(Bundle.Of(0), 0),
            new(Bundle.Of(0), 1e-9),
            new(Bundle.Of(0, 1), 0),
        ];
        Assert.InRange(Sites(catalogue, contradictions).Model.Value(Bundle.Of(0)), 0, 1e15);
        Assert.InRange(Train(catalogue, contradictions).Model.ToCore(catalogue).Value(Bundle.Of(0)), 0, 1e15);
        Assert.Equal(0, Train(catalogue, [new(Bundle.Of(0), 0)]).Model.ToCore(catalogue).Value(Bundle.Of(0, 1)));
    }

    [Fact]
    public void The_errors_in_closed_form_are_those_of_the_model() => Verify.ForAll(3, rng =>
        {
            var catalogue = Grid(3, 2, 2);
            Report[] reports =
            [
                .. Reports(catalogue, 15, rng)
                    .Select(report => report with { Value = report.Value * rng.Uniform(0.9, 1.1) }),
                new(Bundle.FromCounts(catalogue.Units), 100),
            ];
            var learner = new SiteLearner(Job(catalogue, reports), reports, default);
            var fit = learner.Fit();
            Verify.Close(
                reports.Average(report => Math.Abs(fit.Model.Value(report.Bundle) - report.Value)),
                fit.Error,
                1e-6
            );

            var fixedState = new V1.LearnerState(learner.State) { FittedReports = reports.Length - 1 };
            var errors = reports.Select(left =>
                Math.Abs(
                    left.Value
                        - Sites(catalogue, [.. reports.Where(report => report != left)], fixedState)
                            .Model.Value(left.Bundle)
                )
            );
            Verify.Close(errors.Average(), learner.HeldOutError(), 1e-4);
        });

    [Fact]
    public void Hyperparameters_are_kept_until_the_reports_grow_or_contradict_a_site_given_up()
    {
        var catalogue = Grid(4, 2, 2);

        // The last region is of no use.
        static Report Ask(Bundle bundle) =>
            new(
                bundle,
                Math.Pow(bundle.Lots.Sum(lot => lot.Good < 6 ? lot.Count * Math.Sqrt(2 + lot.Good / 2) : 0), 1.3)
            );
        Report[] first =
        [
            .. Enumerable.Range(0, 4).Select(c => Ask(Bundle.Of(2 * c, 2 * c, 2 * c + 1, 2 * c + 1))),
            .. Reports(catalogue, 36, new(4)).Select(report => Ask(report.Bundle)),
        ];
        Report[] later = [.. Enumerable.Range(0, 4).Select(g => Ask(Bundle.Of(g)))];
        var trained = Train(catalogue, first);
        Assert.Equal([false, false, false, true], trained.Model.SiteModel.Sites.Select(site => site.Irrelevant));
        Assert.Equal(trained.State, Train(catalogue, [.. first, .. later[..3]], trained.State).State);
        Assert.Equal(44, Train(catalogue, [.. first, .. later[..4]], trained.State).State.FittedReports);
        Assert.Equal(41, Train(catalogue, [.. first, new(Bundle.Of(6), 9)], trained.State).State.FittedReports);
    }

    [Fact]
    public void Both_ways_to_find_clusters_agree() => Verify.ForAll(50, rng =>
        {
            var count = 1 + rng.Below(64);
            var edges = Enumerable
                .Range(0, 1 + count)
                .Select(_ => (rng.Below(count), rng.Below(count)))
                .SelectMany(edge => new[] { edge, (edge.Item2, edge.Item1) })
                .ToLookup(edge => edge.Item1, edge => edge.Item2);
            var layout = new SiteLayout(
                [.. Enumerable.Range(0, count).Select(c => new Site([c], [1], [0, 1], [.. edges[c]]))],
                [.. Enumerable.Repeat(1, count)]
            );
            double[] mass = [.. Enumerable.Range(0, count).Select(_ => rng.Below(3) * rng.Uniform())];
            Verify.Close(
                layout.Clustering(mass, new double[count], new int[count]),
                layout.QuickClustering(mass).Value
            );
        });

    [Fact]
    public async Task The_joint_mechanism_keeps_its_budget_and_finds_the_optimum_of_srvm()
    {
        var run = (await Command.RunAsync("run --domain srvm --seed 1 --mechanism joint --queries 50 --json")).Json;
        Assert.InRange(run.GetProperty("efficiency").GetDouble(), 0.999, 1);
        Assert.All(run.GetProperty("bidders").EnumerateArray(), bidder =>
            Assert.InRange(bidder.GetProperty("queries").GetInt32(), 17, 50)
        );
    }

    private static Catalogue Grid(int regions, int bands, int units) =>
        new(
            Enumerable
                .Range(0, regions * bands)
                .Select(g => new Good($"g{g}", units)
                {
                    Labels = new Dictionary<string, string> { ["band"] = $"{g % bands}", ["region"] = $"{g / bands}" },
                    Numbers = new Dictionary<string, double> { ["population"] = 1 + g / bands % 3 },
                    Neighbours =
                    [
                        .. new[] { g - bands, g + bands }.Where(other => other >= 0 && other < regions * bands),
                    ],
                })
        );

    /// <summary>Each region's value is concave in what is held there.</summary>
    private static Report[] Reports(Catalogue catalogue, int count, Rng rng)
    {
        var weights = catalogue
            .Goods.Select(good => good.Labels["region"])
            .Distinct()
            .ToDictionary(region => region, _ => rng.Uniform(1, 10));
        return
        [
            .. Enumerable
                .Range(0, 10 * count)
                .Select(_ => Markets.Bundle(catalogue, rng))
                .Where(bundle => !bundle.IsEmpty)
                .Distinct()
                .Take(count)
                .Select(bundle => new Report(
                    bundle,
                    bundle
                        .Lots.GroupBy(lot => catalogue.Goods[lot.Good].Labels["region"])
                        .Sum(lots => weights[lots.Key] * Math.Sqrt(lots.Sum(lot => lot.Count)))
                )),
        ];
    }

    private static V1.TrainingJob Message(Report[] reports, V1.LearnerState state) =>
        new()
        {
            Learner = V1.Learner.Catalogue,
            Samples = 1,
            WarmStart = state,
            Reports = { reports.Select(report => report.ToMessage()) },
        };

    private static Job Job(Catalogue catalogue, Report[] reports, V1.LearnerState state = null) =>
        Ica.Trainer.Job.Read(Message(reports, state), catalogue);

    /// <summary>The site model, whether or not packages would predict better.</summary>
    private static Fit Sites(Catalogue catalogue, Report[] reports, V1.LearnerState state = null) =>
        new SiteLearner(Job(catalogue, reports, state), reports, default).Fit();

    private static V1.TrainedModel Train(Catalogue catalogue, Report[] reports, V1.LearnerState state = null) =>
        Training.Run(new() { Catalogue = catalogue.ToMessage(), Jobs = { Message(reports, state) } }, default).Models[
            0
        ];
}
