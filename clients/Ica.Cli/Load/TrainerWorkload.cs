using Grpc.Core;

namespace Ica.Cli.Load;

internal sealed class TrainerWorkload(V1.TrainRequest[] requests) : Workload
{
    /// <summary>Relative, and only for rounding: the claimed error is the same mean as ours.</summary>
    private const double ErrorTolerance = 1e-9;

    public override async Task<CheckedAnswer> CallAsync(Connection connection, Rng rng, CallOptions options)
    {
        var request = requests[rng.Below(requests.Length)].Clone();
        foreach (var job in request.Jobs)
            job.Seed = (long)rng.Next();

        var response = await connection.Trainer.TrainAsync(request, options);
        return new CheckedAnswer(response.Replica, IsRight(request, response));
    }

    /// <summary>Each job has a model that is valid, and has the training error that the trainer claims.</summary>
    private static bool IsRight(V1.TrainRequest request, V1.TrainResponse response)
    {
        var catalogue = request.Catalogue.ToCore();
        if (response.Models.Count != request.Jobs.Count)
            return false;

        var verdicts = response.Models.Zip(request.Jobs, (trained, job) => HasClaimedError(trained, job, catalogue));
        return verdicts.All(isRight => isRight);
    }

    private static bool HasClaimedError(V1.TrainedModel trained, V1.TrainingJob job, Catalogue catalogue)
    {
        var model = trained.Model.ToCore(catalogue);
        var meanError = job.Reports.Average(report => Math.Abs(model.Value(report.Bundle.ToCore()) - report.Value));
        return Math.Abs(meanError - trained.TrainingError) <= ErrorTolerance * trained.TrainingError;
    }
}
