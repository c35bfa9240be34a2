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
        var name = new ChangingName(dead);
        using var channel = RoundRobinChannel(name);
        var solver = new V1.SolverService.SolverServiceClient(channel);

        var before = await Verify.FailsAsync(StatusCode.Unavailable, () => solver.SolveAsync(new()).ResponseAsync);
        name.Announce(dead[..1]);
        var after = await Verify.FailsAsync(StatusCode.Internal, () => solver.SolveAsync(new()).ResponseAsync);

        Assert.True(Errors.IsTransient(before));
        Assert.True(Errors.IsTransient(after));
    }

    private static GrpcChannel RoundRobinChannel(ResolverFactory name)
    {
        var options = new GrpcChannelOptions
        {
            Credentials = ChannelCredentials.Insecure,
            HttpHandler = new SocketsHttpHandler { UseProxy = false },
            InitialReconnectBackoff = TimeSpan.FromMinutes(1),
            ServiceConfig = new() { LoadBalancingConfigs = { new RoundRobinConfig() } },
            ServiceProvider = new ServiceCollection().AddSingleton(name).BuildServiceProvider(),
        };
        return GrpcChannel.ForAddress($"{name.Name}:///solver", options);
    }

    /// <summary>A name whose addresses the test changes.</summary>
    private sealed class ChangingName(BalancerAddress[] firstAddresses) : ResolverFactory
    {
        private Action<ResolverResult> listener;

        public override string Name => "test";

        public void Announce(BalancerAddress[] addresses) => listener(ResolverResult.ForResult(addresses));

        public override Resolver Create(ResolverOptions options) => new Subscription(this);

        private void Subscribe(Action<ResolverResult> newListener)
        {
            listener = newListener;
            Announce(firstAddresses);
        }

        private sealed class Subscription(ChangingName name) : Resolver
        {
            public override void Start(Action<ResolverResult> listener) => name.Subscribe(listener);
        }
    }
}
