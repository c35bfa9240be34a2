using Grpc.Core;
using Ica.Hosting;

namespace Ica.Valuation;

internal sealed class ValuationEndpoint(Instances instances, Workers workers) : V1.ValuationService.ValuationServiceBase
{
    private const int MostBundlesPerDemand = 1000;

    public override Task<V1.DescribeInstanceResponse> DescribeInstance(
        V1.DescribeInstanceRequest request,
        ServerCallContext context
    )
    {
        var view = instances.Get(request.Instance);
        var response = new V1.DescribeInstanceResponse
        {
            Catalogue = view.Catalogue.ToMessage(),
            Bidders = { Enumerable.Range(0, view.World.Bidders.Count).Select(i => DescribeBidder(view, i)) },
            Items = { view.Items.Select(items => new V1.ItemNumbers { Numbers = { items } }) },
        };
        return Task.FromResult(response);
    }

    public override Task<V1.GetValuesResponse> GetValues(V1.GetValuesRequest request, ServerCallContext context)
    {
        var view = instances.Get(request.Instance);
        var values = Require.Each(request.Queries, "queries", query =>
            view.Value(ReadBidder(view, query.Bidder), query.Bundle.ToCore(view.Catalogue))
        );
        return Task.FromResult(new V1.GetValuesResponse { Values = { values } });
    }

    public override Task<V1.GetDemandsResponse> GetDemands(V1.GetDemandsRequest request, ServerCallContext context) =>
        RunAsync("demand", context, cancel => Demands(request, cancel));

    public override async Task<V1.GetOptimumResponse> GetOptimum(
        V1.GetOptimumRequest request,
        ServerCallContext context
    )
    {
        var instance = request.Instance;
        var view = instances.Get(instance);
        var awards =
            view.World is ListWorld
                ? await instances.ListOptimumAsync(instance, request.WithPayments, context.CancellationToken)
                : await RunAsync("optimum", context, cancel =>
                    instances.Optimum(instance, request.WithPayments, cancel)
                );
        return new() { Welfare = view.Welfare(awards), Awards = { awards.Select(award => award.ToMessage()) } };
    }

    public override Task<V1.GetMeanValuesResponse> GetMeanValues(
        V1.GetMeanValuesRequest request,
        ServerCallContext context
    ) => RunAsync("mean values", context, cancel => MeanValues(request, cancel));

    private static V1.DomainBidder DescribeBidder(DisclosedWorld view, int bidder)
    {
        var limits = view.Limits(bidder).Select(limit => limit.ToMessage(view.Catalogue));
        var described = view.World.Bidders[bidder];
        return new()
        {
            Type = described.Type,
            Name = described.Name,
            Limits = { limits },
        };
    }

    private static V1.GetDemandsResponse.Types.Demand Demand(
        DisclosedWorld view,
        V1.GetDemandsRequest.Types.Query query,
        CancellationToken cancel
    )
    {
        cancel.ThrowIfCancellationRequested();

        var goods = view.Catalogue.Count;
        Require.That(query.Prices.Count == goods, "prices", $"must hold {goods} prices, not {query.Prices.Count}");
        var prices = Require.Each(query.Prices, "prices", price => Require.Amount(price, ""));
        var bidder = ReadBidder(view, query.Bidder);
        var count = Require.InRange(query.Bundles, 0, MostBundlesPerDemand, "bundles");

        var question = new DemandQuestion(bidder, prices, Math.Max(1, count))
        {
            Available = query.Available?.ToCore(view.Catalogue, "available"),
            Limits = query.Limits.ToCore(view.Catalogue),
        };
        var reports = view.Demand(question);
        return new() { Bundles = { reports.Select(report => report.ToMessage()) } };
    }

    private static int ReadBidder(DisclosedWorld view, int position) =>
        Require.InRange(position, 0, view.World.Bidders.Count - 1, "bidder");

    private V1.GetDemandsResponse Demands(V1.GetDemandsRequest request, CancellationToken cancel)
    {
        var view = instances.Get(request.Instance);
        var demands = Require.Each(request.Queries, "queries", query => Demand(view, query, cancel));
        return new() { Demands = { demands } };
    }

    private V1.GetMeanValuesResponse MeanValues(V1.GetMeanValuesRequest request, CancellationToken cancel) =>
        new() { Values = { instances.MeanValues(request.Instance, cancel) } };

    private async Task<T> RunAsync<T>(string name, ServerCallContext context, Func<CancellationToken, T> work)
    {
        var cancel = context.CancellationToken;
        var job = await workers.RunAsync(name, _ => work(cancel), cancel);
        return job.Result;
    }
}
