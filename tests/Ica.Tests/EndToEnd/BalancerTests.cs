using System.Net;
using System.Net.Sockets;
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

    [Fact]
    public async Task A_handshake_that_gets_no_answer_is_a_passing_fault_for_all_waiting_calls_at_once()
    {
        const int Calls = 6;
        using var silent = new TcpListener(IPAddress.Loopback, port: 0);
        silent.Start();
        using var channel = Channels.Open($"https://{silent.LocalEndpoint}", null);
        var solver = new V1.SolverService.SolverServiceClient(channel);
        var giveUpAt = DateTime.UtcNow.AddMinutes(1);

        var errors = await Task.WhenAll(
            Enumerable.Range(0, Calls).Select(_ => Verify.FailsAsync(StatusCode.Unavailable, SolveAsync))
        );

        Assert.All(errors, error => Assert.True(Errors.IsTransient(error)));
        await Verify.FailsAsync(StatusCode.Unavailable, SolveAsync);
        Assert.InRange(CountConnections(silent), 1, Calls - 1);

        Task SolveAsync() => solver.SolveAsync(new(), deadline: giveUpAt).ResponseAsync;
    }

    private static int CountConnections(TcpListener listener)
    {
        var count = 0;
        for (; listener.Pending(); count++)
            listener.AcceptSocket().Dispose();
        return count;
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
