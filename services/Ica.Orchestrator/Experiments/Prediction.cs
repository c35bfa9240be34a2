using Ica.Orchestrator.Mechanisms;
using Ica.Orchestrator.Specs;

namespace Ica.Orchestrator.Experiments;

/// <summary>How well a learner predicts true values from uniformly random bundles.</summary>
internal sealed class Prediction(Backends backends)
{
    public async Task<V1.MeasurePredictionResponse> MeasureAsync(
        V1.MeasurePredictionRequest request,
        CancellationToken cancel
    )
    {
        Require.That(request.Instance is not null, "instance", "is required");
        var (instance, learner) = (request.Instance, Require.Defined(request.Learner, "learner").Or(V1.Learner.Dnn));
        var (training, test) = (
            Require.InRange(request.TrainingBundles, 1, Limits.ReportsPerBidder, "training_bundles"),
            Require.InRange(request.TestBundles, 1, 300_000, "test_bundles")
        );
        instance.Disclosure = instance.Disclosure.Or(PublishedSettings.Disclosure(V1.Mechanism.Pvm, learner));
        var world = await backends.DescribeAsync(instance, cancel);
        var catalogue = world.Catalogue.ToCore();
        int[] bidders =
        [
            .. Enumerable
                .Range(0, world.Bidders.Count)
                .Where(i => request.BidderType is "" || world.Bidders[i].Type == request.BidderType),
        ];
        Require.That(
            bidders.Length > 0,
            "bidder_type",
            $"must be one of {string.Join(", ", world.Bidders.Select(bidder => bidder.Type).Distinct())}"
        );

        var response = new V1.MeasurePredictionResponse();
        foreach (var i in bidders)
        {
            Bundle[] bundles =
            [
                .. RandomBundles.Draw(catalogue, [], training + test, Rng.For(instance.Seed, "prediction", i)),
            ];
            Require.That(bundles.Length > training, "training_bundles", "leaves no bundle to test on");
            var values = await backends.TrueValuesAsync(
                instance,
                bundles.Select(bundle => (i, bundle.ToMessage())),
                cancel
            );
            var job = new V1.TrainingJob
            {
                Learner = learner,
                Settings = PublishedSettings
                    .For(instance.Domain, V1.Mechanism.Pvm, learner, world.Bidders[i].Type)
                    .With(request.LearnerSettings),
                Reports = { bundles[..training].Select((bundle, k) => new Report(bundle, values[k]).ToMessage()) },
                Seed = Rng.Derive(instance.Seed, "train", i),
            };
            var trained = (
                await backends.TrainAsync(new() { Catalogue = world.Catalogue, Jobs = { job } }, cancel)
            ).Models[0];
            double[] predicted = [.. bundles[training..].Select(trained.Model.ToCore(catalogue).Value)];
            response.TrainingError += trained.TrainingError / bidders.Length;
            response.TestError +=
                predicted.Zip(values.Skip(training), (guess, truth) => Math.Abs(guess - truth)).Average()
                / bidders.Length;
            if (i != bidders[0])
                continue;
            response.PredictedValues.AddRange(predicted.Take(100));
            response.TrueValues.AddRange(values.Skip(training).Take(100));
        }

        return response;
    }
}
