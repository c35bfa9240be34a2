using Ica.Hosting;
using Ica.Orchestrator.Api;
using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Backends;
using Ica.Orchestrator.Bidding;
using Ica.Orchestrator.Experiments;
using Ica.Orchestrator.Rules.Access;
using Ica.Orchestrator.Rules.Checking;
using Ica.Orchestrator.Rules.Deletion;
using Ica.Orchestrator.Rules.Signing;
using Ica.Orchestrator.Running;
using Ica.Orchestrator.Settling;
using Ica.Orchestrator.Specs;
using Ica.Orchestrator.Storage;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;

namespace Ica.Orchestrator;

internal sealed class OrchestratorModule : IServiceModule
{
    public bool ServesBidders => true;

    public void Register(IServiceCollection services, Settings settings)
    {
        services.AddSingleton(TimeProvider.System);
        services.AddSingleton(_ => Database.Open(settings.Database));
        services.AddSingleton<IAuctionStore, SqlAuctionStore>();
        services.AddSingleton<Replayer>();
        services.AddSingleton<Ledger>();
        services.AddSingleton<Tiers>();
        services.AddSingleton(new Signer(new KeyRing(settings)));

        services.AddSingleton<SpecResolver>();
        services.AddSingleton<AuctionCreation>();
        services.AddSingleton<AuctionDeletion>();
        services.AddSingleton<BidderDesk>();
        services.AddSingleton<SubmissionList>();
        services.AddSingleton<Auctioneer>();
        services.AddSingleton<Submissions>();
        services.AddSingleton<Checks>();
        services.AddSingleton<Measurement>();
        services.AddSingleton<Prediction>();

        services.AddSingleton<Settler>();
        services.AddSingleton<Runner>();
        services.AddHostedService<Scheduler>();

        services.AddHttpContextAccessor();
        services.AddSingleton<CurrentCaller>();
        services.AddGrpc(grpc => grpc.Interceptors.Add<AuctionGuard>());
        services.AddSingleton<IAuthenticator, BidderAuthenticator>();
        if (settings.JwtIssuer is not null)
        {
            services.AddSingleton<IssuerKeys>();
            services.AddSingleton<IAuthenticator, JwtAuthenticator>();
        }

        if (settings.HttpPort is not null)
            JsonRequest.Register(services);
    }

    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGrpcService<AuctionEndpoint>().For(Role.Auctioneer);
        routes.MapGrpcService<BidderEndpoint>().For(Role.Bidder);
        routes.MapGrpcService<ExperimentEndpoint>().For(Role.Auctioneer);
    }
}
