using Google.Protobuf;

namespace Ica.Cli.Experiments.Studies;

/// <summary>A learner's mean absolute error on random bundles. The points are [true value, predicted value].</summary>
internal sealed class PredictionStudy : Study
{
    private const int DefaultTrainingBundles = 100;
    private const int DefaultTestBundles = 4000;

    public override string Name => "prediction";

    public override bool HigherIsBetter => false;

    public override Column[] Columns { get; } =
    [new("testError", "Test MAE", WithError: true), new("trainingError", "Training MAE")];

    public override IMessage NewRequest() =>
        new V1.MeasurePredictionRequest
        {
            Instance = new(),
            TrainingBundles = DefaultTrainingBundles,
            TestBundles = DefaultTestBundles,
        };

    public override async Task<Measured> MeasureAsync(
        Connection connection,
        IMessage request,
        string runId,
        Action<string> say,
        CancellationToken cancel
    )
    {
        var result = await connection.CallAsync(
            options => connection.Experiments.MeasurePredictionAsync((V1.MeasurePredictionRequest)request, options),
            cancel
        );

        var metrics = new Dictionary<string, double>
        {
            ["testError"] = result.TestError,
            ["trainingError"] = result.TrainingError,
        };
        var points = result.TrueValues.Zip(result.PredictedValues, (truth, predicted) => new[] { truth, predicted });
        return new(request, metrics, [.. points]);
    }
}
