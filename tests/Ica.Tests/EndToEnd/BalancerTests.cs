using Grpc.Core;
using Grpc.Net.Client;
using Grpc.Net.Client.Balancer;
using Grpc.Net.Client.Configuration;
using Ica.Hosting;
using Microsoft.Extensions.DependencyInjection;

namespace Ica.Tests.EndToEnd;

public class BalancerTests
{
    [Fact]
    public async Task Losing_an_address_while_no_replica_answers_is_a_passing_fault()
    {
        BalancerAddress[] dead = [new("127.0.0.1", Child.FreePort()), new("127.0.0.1", Child.FreePort())];
        var name = new Directory(dead);
        using var channel = GrpcChannel.ForAddress(
            "test:///solver",
            new()
            {
                Credentials = ChannelCredentials.Insecure,
                HttpHandler = new SocketsHttpHandler { UseProxy = false },
                InitialReconnectBackoff = TimeSpan.FromMinutes(1),
                ServiceConfig = new() { LoadBalancingConfigs = { new RoundRobinConfig() } },
                ServiceProvider = new ServiceCollection().AddSingleton<ResolverFactory>(name).BuildServiceProvider(),
            }
        );
        async Task CallAsync() => await new V1.SolverService.SolverServiceClient(channel).SolveAsync(new());
        Assert.True(Errors.IsTransient(await Verify.FailsAsync(StatusCode.Unavailable, CallAsync)));
        name.Announce(ResolverResult.ForResult(dead[..1]));
        Assert.True(Errors.IsTransient(await Verify.FailsAsync(StatusCode.Internal, CallAsync)));
    }

    /// <summary>A name whose addresses the test changes.</summary>
    private sealed class Directory(BalancerAddress[] first) : ResolverFactory
    {
        public override string Name => "test";

        public Action<ResolverResult> Announce { get; private set; }

        public override Resolver Create(ResolverOptions options) =>
            new Listing(listener => (Announce = listener)(ResolverResult.ForResult(first)));

        private sealed class Listing(Action<Action<ResolverResult>> start) : Resolver
        {
            public override void Start(Action<ResolverResult> listener) => start(listener);
        }
    }
}
