using Ica.Hosting;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;

namespace Ica.Valuation;

internal sealed class ValuationModule : IServiceModule
{
    public void Register(IServiceCollection services, Settings settings) =>
        services.AddSingleton<Instances>().AddSingleton<ListOptima>();

    public void Map(IEndpointRouteBuilder routes) => routes.MapGrpcService<ValuationEndpoint>().For(Role.Service);
}
