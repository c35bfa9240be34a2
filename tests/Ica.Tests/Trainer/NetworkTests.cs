using Ica.Core.Models;
using Ica.Core.Numerics;
using Ica.Trainer;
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
        // Few epochs, because rounding differences grow with every step. The report counts give short batches and two stacks.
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
        V1.TrainingJob[] jobs = [.. new[] { 21, 24, 19, 5, 3 }.Select(count => Job(learner, settings, count, count))];
        foreach (var (simd, torch) in Train(V1.Engine.Simd, jobs).Zip(Train(V1.Engine.Torch, jobs)))
            AssertSame(simd, torch);
        Assert.Equal(0, TorchSharp.DisposeScopeManager.Statistics.ThreadTotalLiveCount);
    }

    [Fact]
    public void Both_vector_widths_train_the_same_network()
    {
        var job = Ica.Trainer.Job.Read(
            Job(V1.Learner.Dnn, new() { Epochs = 5, HiddenLayers = { 20, 9 } }, 45, 1),
            Goods
        );
        var (wide, portable) = (new TrainingPlan(job, 0), new TrainingPlan(job, 0));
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
        var model = Train(V1.Engine.Auto, Job(learner, new(), 80, 3, unit))[0];
        var bundles = Markets.AllBundles(Goods);
        Assert.InRange(
            bundles.Average(bundle => Math.Abs(model.Value(bundle) / unit - Truth(bundle))) / bundles.Average(Truth),
            0,
            0.08
        );
    }

    [Fact]
    public void A_trained_mvnn_is_monotone_and_zero_on_the_empty_bundle() => Verify.ForAll(15, rng =>
        {
            var job = Job(
                V1.Learner.Mvnn,
                new()
                {
                    Epochs = 20,
                    LearningRate = 0.05,
                    HiddenLayers = { Enumerable.Range(0, 1 + rng.Below(3)).Select(_ => 1 + rng.Below(20)) },
                },
                20,
                1
            );
            foreach (var report in job.Reports)
                report.Value = rng.Uniform(0, 100); // The reports themselves are not monotone.
            var model = Train(rng.Below(5) == 0 ? V1.Engine.Torch : V1.Engine.Simd, job)[0];
            Assert.Equal(0, model.Value(Bundle.Empty));
            foreach (var bundle in Markets.AllBundles(Goods))
                Assert.All(bundle.Lots, lot =>
                    Assert.True(
                        model.Value(
                            Bundle.FromCounts([
                                .. bundle.ToCounts(Goods.Count).Select((count, g) => g == lot.Good ? count - 1 : count),
                            ])
                        )
                            <= model.Value(bundle) + 1e-12
                    )
                );
        });

    [Fact]
    public void A_dead_network_is_noticed_and_further_attempts_revive_it()
    {
        int Dead(int attempts) =>
            Training
                .Run(
                    new()
                    {
                        Catalogue = Goods.ToMessage(),
                        Jobs =
                        {
                            Enumerable
                                .Range(0, 20)
                                .Select(seed =>
                                    Job(
                                        V1.Learner.Dnn,
                                        new()
                                        {
                                            HiddenLayers = { 1 },
                                            Epochs = 10,
                                            Attempts = attempts,
                                        },
                                        10,
                                        seed
                                    )
                                ),
                        },
                    },
                    default
                )
                .Models.Count(model => model.Dead);
        Assert.InRange(Dead(1), 1, 19);
        Assert.Equal(0, Dead(40));
    }

    private static double Truth(Bundle bundle) =>
        bundle.Lots.Sum(lot => (lot.Good + 1.0) * lot.Count) * (1 + 0.05 * bundle.Goods.Length);

    private static V1.TrainingJob Job(
        V1.Learner learner,
        V1.LearnerSettings settings,
        int reports,
        long seed,
        double unit = 1
    )
    {
        var rng = new Rng(seed);
        return new()
        {
            Learner = learner,
            Settings = settings,
            Seed = seed,
            Reports =
            {
                Enumerable
                    .Range(0, reports)
                    .Select(_ => Markets.Bundle(Goods, rng))
                    .Select(bundle => new Report(bundle, unit * Truth(bundle)).ToMessage()),
            },
        };
    }

    private static Network[] Train(V1.Engine engine, params V1.TrainingJob[] jobs) =>
        [
            .. Training
                .Run(
                    new()
                    {
                        Catalogue = Goods.ToMessage(),
                        Engine = engine,
                        Jobs = { jobs },
                    },
                    default
                )
                .Models.Select(trained => (Network)trained.Model.ToCore(Goods)),
        ];

    private static void AssertSame(Network expected, Network actual) =>
        Assert.Equal(
            expected.Layers.SelectMany(layer => layer.Weights.Concat(layer.Biases)),
            actual.Layers.SelectMany(layer => layer.Weights.Concat(layer.Biases)),
            (a, b) => Math.Abs(a - b) < 2e-4
        );
}
