using Ica.Hosting;
using Ica.Orchestrator.Api;
using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Bidding;
using Ica.Orchestrator.Experiments;
using Ica.Orchestrator.Running;
using Ica.Orchestrator.Specs;
using Ica.Orchestrator.Storage;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;

namespace Ica.Orchestrator;

internal sealed class OrchestratorModule : IServiceModule
{
    public void Register(IServiceCollection services, Settings settings)
    {
        services
            .AddSingleton(TimeProvider.System)
            .AddSingleton(_ => Database.Open(settings.Database))
            .AddSingleton<IAuctionStore, SqlAuctionStore>();
        services
            .AddSingleton<Backends>()
            .AddSingleton<SpecResolver>()
            .AddSingleton<Ledger>()
            .AddSingleton<Auctioneer>()
            .AddSingleton<Runner>()
            .AddSingleton<Measurement>()
            .AddSingleton<Prediction>();
        services
            .AddSingleton<Submissions>()
            .AddSingleton<IAuthenticator, BidderAuthenticator>()
            .AddHostedService<Scheduler>();
        if (settings.JwtIssuer is not null)
            services.AddSingleton<IAuthenticator, JwtAuthenticator>();
        if (settings.HttpPort is not null)
            services.AddGrpc().AddJsonTranscoding();
    }

    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGrpcService<AuctionEndpoint>().For(Role.Auctioneer);
        routes.MapGrpcService<BidderEndpoint>().For(Role.Bidder);
        routes.MapGrpcService<ExperimentEndpoint>().For(Role.Auctioneer);
    }
}
