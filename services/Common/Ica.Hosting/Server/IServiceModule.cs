using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;

namespace Ica.Hosting;

/// <summary>One of the services, ready to be hosted alone or beside the others.</summary>
internal interface IServiceModule
{
    bool ServesBidders => false;

    /// <summary>Whether it has calls of its own, which a key must guard beyond loopback.</summary>
    bool ServesCalls => true;

    void Register(IServiceCollection services, Settings settings);

    /// <summary>Takes the requests that are no calls, before the gate would refuse them.</summary>
    void Divert(IApplicationBuilder app) { }

    void Map(IEndpointRouteBuilder routes);
}
