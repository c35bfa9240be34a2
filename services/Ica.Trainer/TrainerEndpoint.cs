using System.Diagnostics.Metrics;
using Grpc.Core;
using Ica.Hosting;

namespace Ica.Trainer;

internal sealed class TrainerEndpoint(Workers workers) : V1.TrainerService.TrainerServiceBase
{
    private static readonly Histogram<double> Duration = Telemetry.Seconds(
        "ica.train.duration",
        "Time on a core per training call"
    );

    public override async Task<V1.TrainResponse> Train(V1.TrainRequest request, ServerCallContext context)
    {
        var (response, seconds) = await workers.RunAsync(
            "train",
            cores => Training.Run(request, context.CancellationToken, cores),
            context.CancellationToken
        );
        Duration.Record(seconds);
        (response.Seconds, response.Replica) = (seconds, workers.Replica);
        return response;
    }
}
