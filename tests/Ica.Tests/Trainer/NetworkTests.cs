using Ica.Core.Models;
using Ica.Core.Numerics;
using Ica.Trainer.Jobs;
using Ica.Trainer.Networks;

namespace Ica.Tests.Trainer;

public class NetworkTests
{
    private static readonly Catalogue Goods = Catalogue.Of([1, 1, 2, 1, 3, 1, 1]);

    [Theory]
    [InlineData(V1.Learner.Dnn, V1.Loss.Mae, 0.05, new[] { 32, 32 })]
    [InlineData(V1.Learner.Dnn, V1.Loss.Mse, 0.3, new[] { 10, 21, 10 })]
    [InlineData(V1.Learner.Dnn, V1.Loss.Mae, 0, new[] { 40 })]
    [InlineData(V1.Learner.Mvnn, V1.Loss.Mae, 0, new[] { 20, 20 })]
    [InlineData(V1.Learner.Mvnn, V1.Loss.Mse, 0.1, new[] { 33 })]
    public void The_engines_agree_from_the_same_seed(V1.Learner learner, V1.Loss loss, double dropout, int[] hidden)
    {
        // Few epochs, because rounding differences grow with every step.
        var settings = new V1.LearnerSettings
        {
            HiddenLayers = { hidden },
            Epochs = 5,
            BatchSize = 8,
            Loss = loss,
            Dropout = dropout,
            L1 = 1e-3,
            Attempts = 1,
            ScaleTo = 1,
        };

        // These counts give short batches and two stacks.
        int[] reportCounts = [21, 24, 19, 5, 3];
        V1.TrainingJob[] jobs = [.. reportCounts.Select(count => NewJob(learner, settings, count, seed: count))];

        var bySimd = Train(V1.Engine.Simd, jobs);
        var byTorch = Train(V1.Engine.Torch, jobs);

        foreach (var (simd, torch) in bySimd.Zip(byTorch))
            AssertSame(simd, torch);
        Assert.Equal(0, TorchSharp.DisposeScopeManager.Statistics.ThreadTotalLiveCount);
    }

    [Fact]
    public void Both_vector_widths_train_the_same_network()
    {
        var settings = new V1.LearnerSettings { Epochs = 5, HiddenLayers = { 20, 9 } };
        var job = Job.Read(NewJob(V1.Learner.Dnn, settings, reports: 45, seed: 1), Goods);
        var wide = new TrainingPlan(job, attempt: 0);
        var portable = new TrainingPlan(job, attempt: 0);
        using var arena = new Arena();

        new SimdEngine<WideLanes>(wide, arena).Train(default);
        new SimdEngine<PortableLanes>(portable, arena).Train(default);

        AssertSame(wide.ToNetwork(), portable.ToNetwork());
    }

    [Theory]
    [InlineData(V1.Learner.Dnn, 0.01)]
    [InlineData(V1.Learner.Dnn, 1e10)]
    [InlineData(V1.Learner.Mvnn, 0.01)]
    [InlineData(V1.Learner.Mvnn, 1e10)]
    public void The_defaults_learn_in_cents_as_in_billions(V1.Learner learner, double unit)
    {
        var job = NewJob(learner, new(), reports: 80, seed: 3, unit);

        var model = Train(V1.Engine.Auto, job)[0];

        var bundles = Markets.AllBundles(Goods);
        var meanError = bundles.Average(bundle => Math.Abs(model.Value(bundle) / unit - Truth(bundle)));
        Assert.InRange(meanError / bundles.Average(Truth), 0, 0.08);
    }

    [Fact]
    public void A_trained_mvnn_is_monotone_and_zero_on_the_empty_bundle()
    {
        Verify.ForAll(cases: 15, Holds);

        static void Holds(Rng rng)
        {
            var depth = 1 + rng.Below(3);
            int[] widths = [.. Enumerable.Range(0, depth).Select(_ => 1 + rng.Below(20))];
            var settings = new V1.LearnerSettings
            {
                Epochs = 20,
                LearningRate = 0.05,
                HiddenLayers = { widths },
            };
            var job = NewJob(V1.Learner.Mvnn, settings, reports: 20, seed: 1);
            foreach (var report in job.Reports)
                report.Value = rng.Uniform(0, 100); // The reports themselves are not monotone.
            var engine = rng.Below(5) == 0 ? V1.Engine.Torch : V1.Engine.Simd;

            var model = Train(engine, job)[0];

            Assert.Equal(0, model.Value(Bundle.Empty));
            foreach (var bundle in Markets.AllBundles(Goods))
            {
                foreach (var (good, _) in bundle.Lots)
                    Assert.True(model.Value(WithOneUnitLess(bundle, good)) <= model.Value(bundle) + 1e-12);
            }
        }
    }

    [Fact]
    public void A_dead_network_is_noticed_and_further_attempts_revive_it()
    {
        const int Networks = 20;

        var deadAtFirst = CountDead(Networks, attempts: 1);
        var deadAtLast = CountDead(Networks, attempts: 40);

        Assert.InRange(deadAtFirst, 1, Networks - 1);
        Assert.Equal(0, deadAtLast);
    }

    /// <summary>Trains networks of a single hidden unit, which often dies.</summary>
    private static int CountDead(int networks, int attempts)
    {
        var settings = new V1.LearnerSettings
        {
            HiddenLayers = { 1 },
            Epochs = 10,
            Attempts = attempts,
        };
        var jobs = Enumerable.Range(0, networks).Select(seed => NewJob(V1.Learner.Dnn, settings, reports: 10, seed));
        return Trainings.RunAll(Goods, jobs).Count(model => model.Dead);
    }

    private static Bundle WithOneUnitLess(Bundle bundle, int good)
    {
        var counts = bundle.ToCounts(Goods.Count);
        counts[good]--;
        return Bundle.FromCounts(counts);
    }

    private static double Truth(Bundle bundle)
    {
        const double SynergyPerGood = 0.05;
        var additive = bundle.Lots.Sum(lot => (lot.Good + 1.0) * lot.Count);
        return additive * (1 + SynergyPerGood * bundle.Goods.Length);
    }

    private static V1.TrainingJob NewJob(
        V1.Learner learner,
        V1.LearnerSettings settings,
        int reports,
        long seed,
        double unit = 1
    )
    {
        var bundles = Trainings.RandomBundles(Goods, reports, new Rng(seed));
        var job = Trainings.Job(learner, bundles.Select(bundle => new Report(bundle, unit * Truth(bundle))));
        job.Settings = settings;
        job.Seed = seed;
        return job;
    }

    private static Network[] Train(V1.Engine engine, params V1.TrainingJob[] jobs) =>
        [.. Trainings.RunAll(Goods, jobs, engine).Select(trained => (Network)trained.Model.ToCore(Goods))];

    private static IEnumerable<float> Parameters(Network network) =>
        network.Layers.SelectMany(layer => layer.Weights.Concat(layer.Biases));

    private static void AssertSame(Network expected, Network actual) =>
        Assert.Equal(Parameters(expected), Parameters(actual), (a, b) => Math.Abs(a - b) < 2e-4);
}
