using Ica.Orchestrator.Backends;
using Ica.Orchestrator.Mechanisms.ValueQueries;
using Ica.Orchestrator.Specs;

namespace Ica.Orchestrator.Experiments;

/// <summary>How well a learner predicts true values from uniformly random bundles.</summary>
internal sealed class Prediction(Tiers tiers)
{
    private const int MostTestBundles = 300_000;

    /// <summary>How many of the first bidder's test values the reply holds, for a plot.</summary>
    private const int ShownValues = 100;

    public async Task<V1.MeasurePredictionResponse> MeasureAsync(
        V1.MeasurePredictionRequest request,
        CancellationToken cancel
    )
    {
        Resolve(request);
        var world = await new ValuationClient(tiers, request.Instance, cancel).DescribeAsync();
        var bidders = BiddersOfType(request.BidderType, world);

        var response = new V1.MeasurePredictionResponse();
        foreach (var bidder in bidders)
        {
            var trial = await TrainAndTestAsync(request, world, bidder, cancel);
            response.TrainingError += trial.TrainingError / bidders.Length;
            response.TestError += trial.TestError / bidders.Length;
            if (bidder == bidders[0])
            {
                response.PredictedValues.AddRange(trial.PredictedValues.Take(ShownValues));
                response.TrueValues.AddRange(trial.TrueValues.Take(ShownValues));
            }
        }

        return response;
    }

    private static void Resolve(V1.MeasurePredictionRequest request)
    {
        Require.That(request.Instance is not null, "instance", "is required");
        request.Learner = Require.Defined(request.Learner, "learner").Or(V1.Learner.Dnn);
        Require.InRange(request.TrainingBundles, 1, Limits.ReportsPerBidder, "training_bundles");
        Require.InRange(request.TestBundles, 1, MostTestBundles, "test_bundles");
        request.Instance.Disclosure = request.Instance.Disclosure.Or(PublishedSettings.DisclosureFor(request.Learner));
    }

    /// <param name="type">Empty means any.</param>
    private static int[] BiddersOfType(string type, V1.DescribeInstanceResponse world)
    {
        string[] types = [.. world.Bidders.Select(bidder => bidder.Type)];
        int[] bidders = [.. Enumerable.Range(0, types.Length).Where(bidder => type is "" || types[bidder] == type)];
        Require.That(bidders.Length > 0, "bidder_type", $"must be one of {string.Join(", ", types.Distinct())}");
        return bidders;
    }

    private async Task<Trial> TrainAndTestAsync(
        V1.MeasurePredictionRequest request,
        V1.DescribeInstanceResponse world,
        int bidder,
        CancellationToken cancel
    )
    {
        var catalogue = world.Catalogue.ToCore();
        var reports = await DrawReportsAsync(request, catalogue, bidder, cancel);
        var training = reports[..request.TrainingBundles];
        var test = reports[request.TrainingBundles..];

        var instance = request.Instance;
        var published = PublishedSettings.For(
            instance.Domain,
            V1.Mechanism.Pvm,
            request.Learner,
            world.Bidders[bidder].Type
        );
        var job = new V1.TrainingJob
        {
            Learner = request.Learner,
            Settings = published.With(request.LearnerSettings),
            Reports = { training.Select(report => report.ToMessage()) },
            Seed = Rng.Derive(instance.Seed, "train", bidder),
        };
        var response = await tiers.TrainAsync(
            new V1.TrainRequest { Catalogue = world.Catalogue, Jobs = { job } },
            cancel
        );

        var trained = response.Models[0];
        var model = trained.Model.ToCore(catalogue);
        double[] predictedValues = [.. test.Select(report => model.Value(report.Bundle))];
        return new Trial(trained.TrainingError, predictedValues, [.. test.Select(report => report.Value)]);
    }

    /// <summary>True values of distinct random bundles: first those to train on, then those to test on.</summary>
    private async Task<Report[]> DrawReportsAsync(
        V1.MeasurePredictionRequest request,
        Catalogue catalogue,
        int bidder,
        CancellationToken cancel
    )
    {
        var rng = Rng.For(request.Instance.Seed, "prediction", bidder);
        var count = request.TrainingBundles + request.TestBundles;
        Bundle[] bundles = [.. RandomBundles.Draw(catalogue, limits: [], count, rng)];
        Require.That(bundles.Length > request.TrainingBundles, "training_bundles", "leaves no bundle to test on");

        var valuation = new ValuationClient(tiers, request.Instance, cancel);
        var values = await valuation.ValuesAsync(bundles.Select(bundle => new TrueValueQuery(bidder, bundle)));
        return [.. bundles.Zip(values, (bundle, value) => new Report(bundle, value))];
    }

    private sealed record Trial(double TrainingError, double[] PredictedValues, double[] TrueValues)
    {
        public double TestError => PredictedValues.Zip(TrueValues, (guess, truth) => Math.Abs(guess - truth)).Average();
    }
}
