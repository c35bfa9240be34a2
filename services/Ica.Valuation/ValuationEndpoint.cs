using Grpc.Core;
using Ica.Hosting;

namespace Ica.Valuation;

internal sealed class ValuationEndpoint(Instances instances, Workers workers) : V1.ValuationService.ValuationServiceBase
{
    public override Task<V1.DescribeInstanceResponse> DescribeInstance(
        V1.DescribeInstanceRequest request,
        ServerCallContext context
    )
    {
        var view = instances.Get(request.Instance);
        return Task.FromResult(
            new V1.DescribeInstanceResponse
            {
                Catalogue = view.Catalogue.ToMessage(),
                Bidders =
                {
                    view.World.Bidders.Select(
                        (bidder, i) =>
                            new V1.DomainBidder
                            {
                                Type = bidder.Type,
                                Limits = { view.Limits(i).Select(limit => limit.ToMessage(view.Catalogue)) },
                            }
                    ),
                },
                Items = { view.Items.Select(items => new V1.ItemNumbers { Numbers = { items } }) },
            }
        );
    }

    public override Task<V1.GetValuesResponse> GetValues(V1.GetValuesRequest request, ServerCallContext context)
    {
        var view = instances.Get(request.Instance);
        var values = Require.Each(request.Queries, "queries", query =>
            view.Value(Bidder(view, query.Bidder), query.Bundle.ToCore(view.Catalogue))
        );
        return Task.FromResult(new V1.GetValuesResponse { Values = { values } });
    }

    public override Task<V1.GetDemandsResponse> GetDemands(V1.GetDemandsRequest request, ServerCallContext context) =>
        RunAsync("demand", context, () =>
        {
            var view = instances.Get(request.Instance);
            var demands = Require.Each(request.Queries, "queries", query =>
            {
                context.CancellationToken.ThrowIfCancellationRequested();
                Require.That(
                    query.Prices.Count == view.Catalogue.Count,
                    "prices",
                    $"must hold {view.Catalogue.Count} prices, not {query.Prices.Count}"
                );
                var prices = Require.Each(query.Prices, "prices", price => Require.Amount(price, ""));
                var bundles = view.Demand(
                    Bidder(view, query.Bidder),
                    prices,
                    Math.Max(1, Require.InRange(query.Bundles, 0, 1000, "bundles"))
                );
                return new V1.GetDemandsResponse.Types.Demand
                {
                    Bundles = { bundles.Select(report => report.ToMessage()) },
                };
            });
            return new V1.GetDemandsResponse { Demands = { demands } };
        });

    public override Task<V1.GetOptimumResponse> GetOptimum(V1.GetOptimumRequest request, ServerCallContext context) =>
        RunAsync("optimum", context, () =>
        {
            var awards = instances.Optimum(request.Instance, request.WithPayments, context.CancellationToken);
            return new V1.GetOptimumResponse
            {
                Welfare = awards.Sum(award => award.Value),
                Awards = { awards.Select(award => award.ToMessage()) },
            };
        });

    public override Task<V1.GetMeanValuesResponse> GetMeanValues(
        V1.GetMeanValuesRequest request,
        ServerCallContext context
    ) =>
        RunAsync("mean values", context, () =>
            new V1.GetMeanValuesResponse
            {
                Values = { instances.MeanValues(request.Instance, context.CancellationToken) },
            }
        );

    private static int Bidder(DisclosedWorld view, int position) =>
        Require.InRange(position, 0, view.World.Bidders.Count - 1, "bidder");

    private async Task<T> RunAsync<T>(string name, ServerCallContext context, Func<T> job) =>
        (await workers.RunAsync(name, _ => job(), context.CancellationToken)).Result;
}
