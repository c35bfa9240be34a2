using System.Diagnostics.Metrics;
using Grpc.Core;
using Ica.Hosting;
using Ica.Trainer.Jobs;

namespace Ica.Trainer;

internal sealed class TrainerEndpoint(Workers workers) : V1.TrainerService.TrainerServiceBase
{
    private static readonly Histogram<double> Duration = Telemetry.Seconds(
        "ica.train.duration",
        "Time on a core per training call"
    );

    public override async Task<V1.TrainResponse> Train(V1.TrainRequest request, ServerCallContext context)
    {
        var cancel = context.CancellationToken;
        var (response, seconds) = await workers.RunAsync(
            "train",
            cores => Training.Run(request, cancel, cores),
            cancel
        );

        Duration.Record(seconds);
        response.Seconds = seconds;
        response.Replica = workers.Replica;
        return response;
    }
}
