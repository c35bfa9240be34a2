using Ica.Core.Models;
using Ica.Hosting;
using Ica.Trainer.GaussianProcess;
using Ica.Trainer.Networks;
using Ica.Trainer.Svr;

namespace Ica.Trainer;

/// <summary>Reads a request's jobs and hands each to its learner.</summary>
internal static class Training
{
    public static V1.TrainResponse Run(V1.TrainRequest request, CancellationToken cancel, Crew? crew = null)
    {
        crew ??= Crew.Alone;
        var catalogue = request.Catalogue.ToCore();
        var engine = Require.Defined(request.Engine, "engine");
        Require.AtMost(request.Jobs.Count, Limits.Bidders, "jobs", "jobs");
        var jobs = Require.Each(request.Jobs, "jobs", job => Job.Read(job, catalogue));

        // Networks go first and together, because the torch engine stacks them.
        var networks = NetworkLearner.Train([.. jobs.Where(job => job.HasSignal && job.Learner is V1.Learner.Dnn or V1.Learner.Mvnn)], engine, crew, cancel);
        var fits = jobs.Select(job => networks.GetValueOrDefault(job)!).ToArray();
        crew.ForEach([.. jobs.Index().Where(entry => !networks.ContainsKey(entry.Item))], entry => fits[entry.Index] = Learn(entry.Item, cancel));
        return new() { Models = { fits.Select(fit => fit.ToMessage()) } };
    }

    private static Fit Learn(Job job, CancellationToken cancel) => job.Learner switch
    {
        _ when !job.HasSignal => Fit.Of(job, new QuadraticForm(new double[job.Catalogue.Count], [])),
        V1.Learner.Catalogue => CatalogueLearner.Train(job, cancel),
        _ => Fit.Of(job, SvrLearner.Train(job, cancel)),
    };
}

/// <summary>One model to train, validated and with every setting filled in.</summary>
internal sealed class Job
{
    public required Catalogue Catalogue { get; init; }

    public required V1.Learner Learner { get; init; }

    public required V1.LearnerSettings Settings { get; init; }

    public required Report[] Reports { get; init; }

    public required long Seed { get; init; }

    /// <summary>Training targets are the values times this.</summary>
    public required double Factor { get; init; }

    public required V1.LearnerState? WarmStart { get; init; }

    public required int Samples { get; init; }

    /// <summary>Whether there is anything to learn. A bidder who is silent or reports only zeros gets the zero model.</summary>
    public bool HasSignal => Reports.Any(report => report.Value > 0 && !report.Bundle.IsEmpty);

    public static Job Read(V1.TrainingJob message, Catalogue catalogue)
    {
        Require.AtMost(message.Reports.Count, Limits.ReportsPerBidder + 1, "reports", "reports");
        Require.That(message.Learner != default && Enum.IsDefined(message.Learner), "learner", "is required");
        var settings = Require.Within("settings", () => message.Settings.Resolve(message.Learner, catalogue.Count));
        var reports = Require.Each(message.Reports, "reports", report => report.ToCore(catalogue));
        var reference = Require.Amount(message.ReferenceValue, "reference_value") > 0 ? message.ReferenceValue : reports.Select(report => report.Value).DefaultIfEmpty().Max();
        var factor = settings.ScaleTo > 0 && reference > 0 ? Math.Clamp(settings.ScaleTo / reference, 1e-20, 1e20) : 1;
        var samples = Require.InRange(message.Samples, 0, 100, "samples");
        return new() { Catalogue = catalogue, Learner = message.Learner, Settings = settings, Reports = reports, Seed = message.Seed, Factor = factor, WarmStart = message.WarmStart, Samples = samples };
    }
}

/// <summary>How a model fits its own reports.</summary>
/// <param name="Error">The mean absolute error.</param>
/// <param name="Correlation">Pearson's r between predictions and reports; NaN where either is constant.</param>
internal sealed record Fit(ValueModel Model, double Error, double Correlation, bool Dead)
{
    public ValueModel[] Samples { get; init; } = [];

    public V1.LearnerState? State { get; init; }

    public V1.TrainedModel ToMessage() => new() { Model = Model.ToMessage(), TrainingError = Error, Dead = Dead, State = State, Samples = { Samples.Select(sample => sample.ToMessage()) } };

    public static Fit Of(Job job, ValueModel model)
    {
        if (job.Reports.Length == 0) return new(model, 0, double.NaN, false);
        double[] predicted = [.. job.Reports.Select(report => model.Value(report.Bundle))], reported = [.. job.Reports.Select(report => report.Value)];
        var (meanPredicted, meanReported) = (predicted.Average(), reported.Average());
        double both = 0, first = 0, second = 0, error = 0;
        for (var k = 0; k < predicted.Length; k++)
        {
            var (p, r) = (predicted[k] - meanPredicted, reported[k] - meanReported);
            (both, first, second, error) = (both + p * r, first + p * p, second + r * r, error + Math.Abs(predicted[k] - reported[k]));
        }

        return new(model, error / predicted.Length, both / Math.Sqrt(first * second), predicted.Min() == predicted.Max() && reported.Min() < reported.Max());
    }
}
