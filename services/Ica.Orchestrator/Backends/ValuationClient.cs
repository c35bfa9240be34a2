namespace Ica.Orchestrator.Backends;

/// <summary>What is this bundle truly worth to the bidder at this position in the instance?</summary>
internal sealed record TrueValueQuery(int Position, Bundle Bundle);

/// <summary>Which bundles are truly most profitable for the bidder at this position in the instance?</summary>
internal sealed record TrueDemandQuery(int Position, IReadOnlyList<double> Prices, int Bundles = 1)
{
    /// <summary>Null for the whole supply.</summary>
    public Bundle? Available { get; init; }

    public IReadOnlyList<V1.AllocationLimit> Limits { get; init; } = [];
}

/// <summary>The true values of one simulated instance. No mechanism ever gets hold of this.</summary>
internal sealed class ValuationClient(Tiers tiers, V1.Instance instance, CancellationToken cancel)
{
    public Task<V1.DescribeInstanceResponse> DescribeAsync()
    {
        var request = new V1.DescribeInstanceRequest { Instance = instance };
        return tiers.CallValuationAsync((client, options) => client.DescribeInstanceAsync(request, options), cancel);
    }

    public async Task<IReadOnlyList<double>> ValuesAsync(IEnumerable<TrueValueQuery> queries)
    {
        var request = new V1.GetValuesRequest { Instance = instance, Queries = { queries.Select(ToMessage) } };
        if (request.Queries.Count == 0)
            return [];

        var response = await tiers.CallValuationAsync(
            (client, options) => client.GetValuesAsync(request, options),
            cancel
        );
        return response.Values;
    }

    /// <summary>For each query, the bundles with their true values, most profitable first.</summary>
    public async Task<IReadOnlyList<Report[]>> DemandsAsync(IEnumerable<TrueDemandQuery> queries)
    {
        var request = new V1.GetDemandsRequest { Instance = instance, Queries = { queries.Select(ToMessage) } };
        if (request.Queries.Count == 0)
            return [];

        var response = await tiers.CallValuationAsync(
            (client, options) => client.GetDemandsAsync(request, options),
            cancel
        );
        return [.. response.Demands.Select(ToReports)];
    }

    /// <summary>The mean value of one unit of each good on its own, over many instances of the domain.</summary>
    public async Task<IReadOnlyList<double>> MeanValuesAsync()
    {
        var request = new V1.GetMeanValuesRequest { Instance = instance };
        var response = await tiers.CallValuationAsync(
            (client, options) => client.GetMeanValuesAsync(request, options),
            cancel
        );
        return response.Values;
    }

    public Task<V1.GetOptimumResponse> OptimumAsync(bool withPayments)
    {
        var request = new V1.GetOptimumRequest { Instance = instance, WithPayments = withPayments };
        return tiers.CallValuationAsync((client, options) => client.GetOptimumAsync(request, options), cancel);
    }

    private static V1.GetValuesRequest.Types.Query ToMessage(TrueValueQuery query) =>
        new() { Bidder = query.Position, Bundle = query.Bundle.ToMessage() };

    private static V1.GetDemandsRequest.Types.Query ToMessage(TrueDemandQuery query) =>
        new()
        {
            Bidder = query.Position,
            Prices = { query.Prices },
            Bundles = query.Bundles,
            Available = query.Available?.ToMessage(),
            Limits = { query.Limits },
        };

    private static Report[] ToReports(V1.GetDemandsResponse.Types.Demand demand) =>
        [.. demand.Bundles.Select(report => new Report(report.Bundle.ToCore(), report.Value))];
}
