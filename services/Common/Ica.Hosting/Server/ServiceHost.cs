using System.Security.Cryptography;
using Grpc.AspNetCore.Server;
using Grpc.Reflection;
using Ica.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Ica.Hosting;

/// <summary>A running server with health, reflection, authentication and telemetry.</summary>
internal sealed class ServiceHost : IAsyncDisposable
{
    private const int OwnKeyLength = 32;

    /// <summary>How long calls get to finish once the drain is over.</summary>
    private const int ShutdownSeconds = 30;

    private const int ExitSuccess = 0;
    private const int ExitFailure = 1;
    private const int ExitBadInput = 2;

    private readonly Listeners listeners;
    private readonly WebApplication app;

    private ServiceHost(Settings settings, IReadOnlyList<IServiceModule> modules, bool handleSignals)
    {
        Settings = settings;
        var servesBidders = modules.Any(module => module.ServesBidders);
        listeners = new Listeners(settings, servesBidders ? ClientPings.ForBidders : ClientPings.ForJobs);

        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrel(listeners.Configure);
        Log.Configure(builder.Logging, settings.LogLevel);
        RegisterCommonServices(builder.Services, handleSignals);
        foreach (var module in modules)
            module.Register(builder.Services, settings);

        app = builder.Build();
    }

    public Settings Settings { get; }

    /// <summary>The key that this process sends to its own services when none is configured.</summary>
    public string OwnKey { get; } = RandomNumberGenerator.GetHexString(OwnKeyLength);

    /// <summary>Where this process reaches itself. Known once it has started.</summary>
    public string Address => listeners.GrpcAddress;

    /// <summary>Where a browser on this machine reaches the HTTP port.</summary>
    public string PagesAddress =>
        new UriBuilder(Address) { Port = Settings.HttpPort!.Value }.Uri.GetLeftPart(UriPartial.Authority);

    public IServiceProvider Services => app.Services;

    /// <summary>
    /// A service's whole entry point. With --probe it asks a running copy for its health, for container health checks.
    /// </summary>
    public static async Task<int> RunAsync(string[] args, IServiceModule module)
    {
        try
        {
            if (args is ["--probe"])
            {
                var isServing = await Health.ProbeAsync(Settings.Read([]));
                return isServing ? ExitSuccess : ExitFailure;
            }

            await using var host = await StartAsync(Settings.Read(args), [module], handleSignals: true);
            await host.WaitForShutdownAsync(CancellationToken.None);
            return ExitSuccess;
        }
        catch (Exception error) when (error is InputException or IOException)
        {
            await Console.Error.WriteLineAsync($"error: {error.Message}");
            return error is InputException ? ExitBadInput : ExitFailure;
        }
    }

    public static async Task<ServiceHost> StartAsync(
        Settings settings,
        IReadOnlyList<IServiceModule> modules,
        bool handleSignals = false
    )
    {
        var servesOnlyPages = modules is [{ ServesCalls: false }];
        settings.Validate(servesCalls: !servesOnlyPages);
        Workers.ReserveThreads(settings);

        var host = new ServiceHost(settings, modules, handleSignals);
        try
        {
            host.MapEndpoints(modules);
            await host.app.StartAsync();
        }
        catch
        {
            await host.app.DisposeAsync();
            throw;
        }

        var logger = host.Services.GetRequiredService<ILogger<ServiceHost>>();
        logger.Listening(host.Address);
        return host;
    }

    public Task WaitForShutdownAsync(CancellationToken cancel) => app.WaitForShutdownAsync(cancel);

    public async ValueTask DisposeAsync()
    {
        if (!app.Lifetime.ApplicationStopped.IsCancellationRequested)
            await app.StopAsync();
        await app.DisposeAsync();
    }

    private static void ConfigureGrpc(GrpcServiceOptions grpc)
    {
        grpc.MaxReceiveMessageSize = Limits.MessageBytes;
        grpc.MaxSendMessageSize = Limits.MessageBytes;
        grpc.Interceptors.Add<Errors>();
        grpc.Interceptors.Add<StreamGuard>();
    }

    private static void LimitOpenStream(GrpcServiceOptions grpc) =>
        grpc.MaxReceiveMessageSize = Limits.OpenMessageBytes;

    private void RegisterCommonServices(IServiceCollection services, bool handleSignals)
    {
        services.AddSingleton(this);
        services.AddSingleton(Settings);
        services.AddSingleton<Workers>();
        services.AddSingleton<Gate>();
        services.AddSingleton<Inspection>();
        services.AddRouting();

        // The drain counts against the timeout.
        var shutdownTimeout = TimeSpan.FromSeconds(Settings.DrainSeconds + ShutdownSeconds);
        services.Configure<HostOptions>(options => options.ShutdownTimeout = shutdownTimeout);
        if (!handleSignals)
            services.AddSingleton<IHostLifetime, NoSignals>();

        var grpc = services.AddGrpc(ConfigureGrpc);
        grpc.AddServiceOptions<ReflectionServiceImpl>(LimitOpenStream);
        grpc.AddServiceOptions<ReflectionV1ServiceImpl>(LimitOpenStream);
        services.AddGrpcReflection();
        Health.Register(services);
        Telemetry.Register(services, Settings);
    }

    private void MapEndpoints(IReadOnlyList<IServiceModule> modules)
    {
        if (Settings.MetricsPort is { } metricsPort)
        {
            app.UseOpenTelemetryPrometheusScrapingEndpoint(http =>
                http.Connection.LocalPort == metricsPort && http.Request.Path == "/metrics"
            );
        }

        foreach (var module in modules)
            module.Divert(app);

        // The gate reads the endpoint's role, so it comes after routing.
        app.UseRouting();
        app.Use(Services.GetRequiredService<Gate>().InvokeAsync);
        app.Use(Services.GetRequiredService<Inspection>().InvokeAsync);

        app.MapGrpcHealthChecksService().For(Role.Anyone);
        app.MapGrpcReflectionService().For(Role.Anyone);
        foreach (var module in modules)
            module.Map(app);
    }

    /// <summary>Leaves Ctrl+C and SIGTERM to the program that holds this server.</summary>
    private sealed class NoSignals : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
