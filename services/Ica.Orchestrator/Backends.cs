using Grpc.Core;
using Ica.Hosting;
using Ica.Orchestrator.Mechanisms;

namespace Ica.Orchestrator;

/// <summary>The other three services.</summary>
internal sealed class Backends(ServiceHost host) : ITrainer, ISolver, IDisposable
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

    public Task<T> ValuationAsync<T>(
        Func<V1.ValuationService.ValuationServiceClient, CallOptions, AsyncUnaryCall<T>> call,
        CancellationToken cancel
    ) => valuation.CallAsync((channel, options) => call(new(channel), options), cancel);

    public Task<V1.DescribeInstanceResponse> DescribeAsync(V1.Instance? instance, CancellationToken cancel) =>
        ValuationAsync(
            (client, options) => client.DescribeInstanceAsync(new() { Instance = instance }, options),
            cancel
        );

    public async Task<IReadOnlyList<double>> TrueValuesAsync(
        V1.Instance instance,
        IEnumerable<(int Bidder, V1.Bundle Bundle)> queries,
        CancellationToken cancel
    )
    {
        var request = new V1.GetValuesRequest
        {
            Instance = instance,
            Queries =
            {
                queries.Select(query => new V1.GetValuesRequest.Types.Query
                {
                    Bidder = query.Bidder,
                    Bundle = query.Bundle,
                }),
            },
        };
        return request.Queries.Count == 0
            ? []
            : (await ValuationAsync((client, options) => client.GetValuesAsync(request, options), cancel)).Values;
    }

    public async Task<IReadOnlyList<V1.GetDemandsResponse.Types.Demand>> DemandsAsync(
        V1.Instance instance,
        IEnumerable<(int Bidder, IEnumerable<double> Prices)> queries,
        int bundles,
        CancellationToken cancel
    )
    {
        var request = new V1.GetDemandsRequest
        {
            Instance = instance,
            Queries =
            {
                queries.Select(query => new V1.GetDemandsRequest.Types.Query
                {
                    Bidder = query.Bidder,
                    Prices = { query.Prices },
                    Bundles = bundles,
                }),
            },
        };
        return request.Queries.Count == 0
            ? []
            : (await ValuationAsync((client, options) => client.GetDemandsAsync(request, options), cancel)).Demands;
    }

    public void Dispose()
    {
        valuation.Dispose();
        trainer.Dispose();
        solver.Dispose();
    }
}
