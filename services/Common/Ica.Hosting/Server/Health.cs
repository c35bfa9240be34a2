using System.Net;
using Grpc.Core;
using Grpc.Health.V1;
using Grpc.Net.Client;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using HealthClient = Grpc.Health.V1.Health.HealthClient;

namespace Ica.Hosting;

/// <summary>
/// Readiness (service name "") fails while the server drains. Liveness ("live") holds while it answers at all.
/// </summary>
internal sealed class Health(Settings settings, IHostApplicationLifetime lifetime)
    : IHealthCheck,
        IHostedLifecycleService
{
    private const string Liveness = "live";
    private const string Readiness = "ready";
    private const int ProbeTimeoutSeconds = 5;

    public static void Register(IServiceCollection services)
    {
        services.AddHostedService<Health>();

        var checks = services.AddGrpcHealthChecks(grpc => grpc.Services.Map(Liveness, check => check.Name == Liveness));
        checks.AddCheck(Liveness, () => HealthCheckResult.Healthy());
        checks.AddCheck<Health>(Readiness);
    }

    /// <summary>Whether the server that runs on this machine with these settings is ready.</summary>
    public static async Task<bool> ProbeAsync(Settings settings)
    {
        var bound = new IPEndPoint(IPAddress.Parse(settings.Host), settings.ProbePort ?? settings.Port);
        using var channel = GrpcChannel.ForAddress($"http://{Listeners.Reachable(bound)}");

        try
        {
            var deadline = DateTime.UtcNow.AddSeconds(ProbeTimeoutSeconds);
            var reply = await new HealthClient(channel).CheckAsync(new HealthCheckRequest(), deadline: deadline);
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
    )
    {
        var isDraining = lifetime.ApplicationStopping.IsCancellationRequested;
        return Task.FromResult(isDraining ? HealthCheckResult.Unhealthy() : HealthCheckResult.Healthy());
    }

    // Runs before the listeners close, so calls are still served while clients learn that this replica is going.
    public Task StoppingAsync(CancellationToken cancellationToken) =>
        Task.Delay(TimeSpan.FromSeconds(settings.DrainSeconds), CancellationToken.None);

    public Task StartingAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StartedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StoppedAsync(CancellationToken cancellationToken) => Task.CompletedTask;
}
