using Ica.Core.Models;

namespace Ica.Trainer.Jobs;

/// <summary>A trained model, and how it fits its own reports.</summary>
/// <param name="Error">The mean absolute error.</param>
/// <param name="Correlation">Pearson's r between predictions and reports; NaN where either is constant.</param>
/// <param name="Dead">Whether it predicts one value for all reports, although they differ.</param>
internal sealed record Fit(ValueModel Model, double Error, double Correlation, bool Dead)
{
    public ValueModel[] Samples { get; init; } = [];

    public Bundle[] Probes { get; init; } = [];

    public V1.LearnerState? State { get; init; }

    /// <summary>The mean absolute error in predicting each report from all the others, if it is known.</summary>
    public double? HeldOutError { get; init; }

    public static Fit Of(Job job, ValueModel model)
    {
        double[] predicted = [.. job.Reports.Select(report => model.Value(report.Bundle))];
        return Of(job, model, predicted);
    }

    /// <param name="predicted">The model's value for each of the job's reports.</param>
    public static Fit Of(Job job, ValueModel model, double[] predicted)
    {
        if (job.Reports.Length == 0)
            return new(model, Error: 0, Correlation: double.NaN, Dead: false);

        double[] reported = [.. job.Reports.Select(report => report.Value)];
        var isDead = predicted.Min() == predicted.Max() && reported.Min() < reported.Max();
        return new(model, MeanAbsoluteError(predicted, reported), PearsonCorrelation(predicted, reported), isDead);
    }

    public V1.TrainedModel ToMessage()
    {
        var message = new V1.TrainedModel
        {
            Model = Model.ToMessage(),
            TrainingError = Error,
            Dead = Dead,
            State = State,
            Samples = { Samples.Select(sample => sample.ToMessage()) },
            Probes = { Probes.Select(probe => probe.ToMessage()) },
        };
        if (HeldOutError is { } error && double.IsFinite(error))
            message.HeldOutError = error;
        return message;
    }

    private static double MeanAbsoluteError(double[] predicted, double[] reported)
    {
        var total = 0.0;
        for (var k = 0; k < predicted.Length; k++)
            total += Math.Abs(predicted[k] - reported[k]);
        return total / predicted.Length;
    }

    private static double PearsonCorrelation(double[] predicted, double[] reported)
    {
        var meanPredicted = predicted.Average();
        var meanReported = reported.Average();

        // r = sum(p q) / sqrt(sum(p^2) sum(q^2)), where p and q are the deviations from the means.
        var products = 0.0;
        var predictedSquares = 0.0;
        var reportedSquares = 0.0;
        for (var k = 0; k < predicted.Length; k++)
        {
            var p = predicted[k] - meanPredicted;
            var q = reported[k] - meanReported;
            products += p * q;
            predictedSquares += p * p;
            reportedSquares += q * q;
        }

        return products / Math.Sqrt(predictedSquares * reportedSquares);
    }
}
