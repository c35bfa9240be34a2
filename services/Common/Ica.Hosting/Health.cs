using Grpc.Core;
using Grpc.Health.V1;
using Grpc.Net.Client;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;

namespace Ica.Hosting;

/// <summary>Readiness (service name "") fails while the server drains. Liveness ("live") holds while it answers at all.</summary>
internal sealed class Health(Settings settings, IHostApplicationLifetime lifetime)
    : IHealthCheck,
        IHostedLifecycleService
{
    public static void Register(IServiceCollection services)
    {
        services.AddHostedService<Health>();
        services
            .AddGrpcHealthChecks(health => health.Services.Map("live", check => check.Name == "live"))
            .AddCheck("live", () => HealthCheckResult.Healthy())
            .AddCheck<Health>("ready");
    }

    public static async Task<bool> ProbeAsync(Settings settings)
    {
        using var channel = GrpcChannel.ForAddress(
            $"http://{ServiceHost.Reachable(new(System.Net.IPAddress.Parse(settings.Host), settings.ProbePort ?? settings.Port))}"
        );
        try
        {
            var reply = await new Grpc.Health.V1.Health.HealthClient(channel).CheckAsync(
                new(),
                deadline: DateTime.UtcNow.AddSeconds(5)
            );
            return reply.Status == HealthCheckResponse.Types.ServingStatus.Serving;
        }
        catch (RpcException)
        {
            return false;
        }
    }

    public Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context,
        CancellationToken cancellationToken = default
    ) =>
        Task.FromResult(
            lifetime.ApplicationStopping.IsCancellationRequested
                ? HealthCheckResult.Unhealthy()
                : HealthCheckResult.Healthy()
        );

    // Runs before the listeners close, so calls are still served while clients learn that this replica is going.
    public Task StoppingAsync(CancellationToken cancellationToken) =>
        Task.Delay(TimeSpan.FromSeconds(settings.DrainSeconds), CancellationToken.None);

    public Task StartingAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StartedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StoppedAsync(CancellationToken cancellationToken) => Task.CompletedTask;
}
