using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;

namespace Ica.Hosting;

/// <summary>One of the four services, ready to be hosted alone or beside the others.</summary>
internal interface IServiceModule
{
    bool ServesBidders => false;

    void Register(IServiceCollection services, Settings settings);

    void Map(IEndpointRouteBuilder routes);
}
