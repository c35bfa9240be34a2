using Grpc.Core;
using Ica.Orchestrator.Experiments;

namespace Ica.Orchestrator.Api;

internal sealed class ExperimentEndpoint(Measurement measurement, Prediction prediction)
    : V1.ExperimentService.ExperimentServiceBase
{
    public override Task<V1.MeasureAuctionResponse> MeasureAuction(
        V1.MeasureAuctionRequest request,
        ServerCallContext context
    ) => measurement.MeasureAsync(request, context.CancellationToken);

    public override Task<V1.MeasurePredictionResponse> MeasurePrediction(
        V1.MeasurePredictionRequest request,
        ServerCallContext context
    ) => prediction.MeasureAsync(request, context.CancellationToken);
}
