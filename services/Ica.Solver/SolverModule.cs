using Ica.Hosting;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;

namespace Ica.Solver;

internal sealed class SolverModule : IServiceModule
{
    public void Register(IServiceCollection services, Settings settings) { }

    public void Map(IEndpointRouteBuilder routes) =>
        routes.MapGrpcService<SolverEndpoint>().For(Role.Service, needsCore: true);
}
