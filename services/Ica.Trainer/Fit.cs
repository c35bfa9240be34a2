using Ica.Core.Models;

namespace Ica.Trainer;

/// <summary>How a model fits its own reports.</summary>
/// <param name="Error">The mean absolute error.</param>
/// <param name="Correlation">Pearson's r between predictions and reports; NaN where either is constant.</param>
internal sealed record Fit(ValueModel Model, double Error, double Correlation, bool Dead)
{
    public ValueModel[] Samples { get; init; } = [];

    public Bundle[] Probes { get; init; } = [];

    public V1.LearnerState? State { get; init; }

    public V1.TrainedModel ToMessage() =>
        new()
        {
            Model = Model.ToMessage(),
            TrainingError = Error,
            Dead = Dead,
            State = State,
            Samples = { Samples.Select(sample => sample.ToMessage()) },
            Probes = { Probes.Select(probe => probe.ToMessage()) },
        };

    public static Fit Of(Job job, ValueModel model) =>
        Of(job, model, [.. job.Reports.Select(report => model.Value(report.Bundle))]);

    /// <param name="predicted">The model's value for each of the job's reports.</param>
    public static Fit Of(Job job, ValueModel model, double[] predicted)
    {
        if (job.Reports.Length == 0)
            return new(model, 0, double.NaN, false);
        double[] reported = [.. job.Reports.Select(report => report.Value)];
        var (meanPredicted, meanReported) = (predicted.Average(), reported.Average());
        double both = 0,
            first = 0,
            second = 0,
            error = 0;
        for (var k = 0; k < predicted.Length; k++)
        {
            var (p, r) = (predicted[k] - meanPredicted, reported[k] - meanReported);
            (both, first, second, error) = (
                both + p * r,
                first + p * p,
                second + r * r,
                error + Math.Abs(predicted[k] - reported[k])
            );
        }

        return new(
            model,
            error / predicted.Length,
            both / Math.Sqrt(first * second),
            predicted.Min() == predicted.Max() && reported.Min() < reported.Max()
        );
    }
}
