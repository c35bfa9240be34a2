using Grpc.Core;
using Ica.Hosting;
using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Backends;

/// <summary>Sends a request to a solver.</summary>
internal delegate Task<V1.SolveResponse> SolveCall(V1.SolveRequest request, CancellationToken cancel);

/// <summary>Has the problem on bids of one economy solved.</summary>
internal delegate Task<V1.SolveResponse> SettleCall(Economy economy, V1.SolveRequest request, CancellationToken cancel);

/// <summary>The connections to the other three services, with their retries.</summary>
internal sealed class Tiers(ServiceHost host) : IDisposable
{
    private readonly Tier valuation = new("valuation", host.Settings.ValuationAddress, host);
    private readonly Tier trainer = new("trainer", host.Settings.TrainerAddress, host);
    private readonly Tier solver = new("solver", host.Settings.SolverAddress, host);

    public Task<V1.TrainResponse> TrainAsync(V1.TrainRequest request, CancellationToken cancel) =>
        trainer.CallAsync(
            (channel, options) => new V1.TrainerService.TrainerServiceClient(channel).TrainAsync(request, options),
            cancel
        );

    public Task<V1.SolveResponse> SolveAsync(V1.SolveRequest request, CancellationToken cancel) =>
        solver.CallAsync(
            (channel, options) => new V1.SolverService.SolverServiceClient(channel).SolveAsync(request, options),
            cancel
        );

    /// <param name="request">Asked again for each attempt.</param>
    public Task SettleAsync(Func<V1.SettleRequest> request, Action<V1.SettleResponse> hear, CancellationToken cancel) =>
        solver.StreamAsync(
            (channel, options) => new V1.SolverService.SolverServiceClient(channel).Settle(request(), options),
            hear,
            cancel
        );

    public Task<T> CallValuationAsync<T>(
        Func<V1.ValuationService.ValuationServiceClient, CallOptions, AsyncUnaryCall<T>> call,
        CancellationToken cancel
    ) => valuation.CallAsync((channel, options) => call(new(channel), options), cancel);

    public void Dispose()
    {
        valuation.Dispose();
        trainer.Dispose();
        solver.Dispose();
    }
}
