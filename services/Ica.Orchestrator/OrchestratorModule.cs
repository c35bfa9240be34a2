using Ica.Hosting;
using Ica.Orchestrator.Api;
using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Experiments;
using Ica.Orchestrator.Running;
using Ica.Orchestrator.Specs;
using Ica.Orchestrator.Storage;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;

namespace Ica.Orchestrator;

public sealed class OrchestratorModule : IServiceModule
{
    public void Register(IServiceCollection services, Settings settings)
    {
        services.AddSingleton(TimeProvider.System).AddSingleton(_ => Database.Open(settings.Database)).AddSingleton<IAuctionStore, SqlAuctionStore>();
        services.AddSingleton<Backends>().AddSingleton<SpecResolver>().AddSingleton<Ledger>().AddSingleton<Auctioneer>().AddSingleton<Runner>().AddSingleton<Measurement>().AddSingleton<Prediction>();
        services.AddSingleton<Scheduler>().AddHostedService(provider => provider.GetRequiredService<Scheduler>());
    }

    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGrpcService<AuctionEndpoint>().For(Role.Auctioneer);
        routes.MapGrpcService<ExperimentEndpoint>().For(Role.Auctioneer);
    }
}
