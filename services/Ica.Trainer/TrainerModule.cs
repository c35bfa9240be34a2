using Ica.Hosting;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;

namespace Ica.Trainer;

internal sealed class TrainerModule : IServiceModule
{
    public void Register(IServiceCollection services, Settings settings) { }

    public void Map(IEndpointRouteBuilder routes) =>
        routes.MapGrpcService<TrainerEndpoint>().For(Role.Service, needsCore: true);
}
