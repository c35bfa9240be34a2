using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Ica.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Ica.Hosting;

/// <summary>One of the four services, ready to be hosted alone or beside the others.</summary>
internal interface IServiceModule
{
    void Register(IServiceCollection services, Settings settings);

    void Map(IEndpointRouteBuilder routes);
}

/// <summary>A running server with health, reflection, authentication and telemetry.</summary>
internal sealed class ServiceHost : IAsyncDisposable
{
    private WebApplication app = null!;
    private ListenOptions listener = null!;

    private ServiceHost(Settings settings) => Settings = settings;

    public Settings Settings { get; }

    /// <summary>The key that this process sends to its own services when none is configured.</summary>
    public string OwnKey { get; } = RandomNumberGenerator.GetHexString(32);

    /// <summary>Where this process reaches itself. Known once it has started.</summary>
    public string Address =>
        $"{(Settings.TlsCertificate is null ? "http" : "https")}://{Reachable(listener.IPEndPoint!)}";

    public IServiceProvider Services => app.Services;

    /// <summary>A service's whole entry point. With --probe it asks a running copy for its health, for container health checks.</summary>
    public static async Task<int> RunAsync(string[] args, IServiceModule module)
    {
        try
        {
            if (args is ["--probe"])
                return await Health.ProbeAsync(Settings.Read([])) ? 0 : 1;
            await using var host = await StartAsync(Settings.Read(args), [module], handleSignals: true);
            await host.app.WaitForShutdownAsync();
            return 0;
        }
        catch (Exception e) when (e is InputException or IOException)
        {
            await Console.Error.WriteLineAsync($"error: {e.Message}");
            return e is InputException ? 2 : 1;
        }
    }

    public static async Task<ServiceHost> StartAsync(
        Settings settings,
        IReadOnlyList<IServiceModule> modules,
        bool handleSignals = false
    )
    {
        settings.Validate();
        Workers.ReserveThreads(settings);
        var host = new ServiceHost(settings);
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrel(host.Listen);
        builder
            .Logging.AddJsonConsole(json =>
                (json.IncludeScopes, json.UseUtcTimestamp, json.TimestampFormat) = (true, true, "O")
            )
            .AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace)
            .SetMinimumLevel(settings.LogLevel > LogLevel.Warning ? settings.LogLevel : LogLevel.Warning)
            .AddFilter("Ica", settings.LogLevel)
            .AddFilter("Microsoft.Extensions", LogLevel.None) // Start-up errors reach the caller, and failing probes reach the prober.
            .AddFilter("Microsoft.AspNetCore.Hosting.Diagnostics", LogLevel.None) // Otherwise every request, refused ones too, pays for an activity and a scope.
            .AddFilter("Grpc", LogLevel.None); // Its messages repeat error details, which may quote a bid.
        var services = builder
            .Services.AddSingleton(host)
            .AddSingleton(settings)
            .AddSingleton<Workers>()
            .AddSingleton<Gate>()
            .AddRouting();
        services.Configure<HostOptions>(options =>
            options.ShutdownTimeout = TimeSpan.FromSeconds(settings.DrainSeconds + 30)
        ); // The drain counts against it.
        if (!handleSignals)
            services.AddSingleton<IHostLifetime, NoSignals>();
        services.AddGrpc(grpc =>
        {
            (grpc.MaxReceiveMessageSize, grpc.MaxSendMessageSize) = (Limits.MessageBytes, Limits.MessageBytes);
            grpc.Interceptors.Add<Errors>();
        });
        services.AddGrpcReflection();
        Health.Register(services);
        Telemetry.Register(services, settings);
        foreach (var module in modules)
            module.Register(services, settings);

        host.app = builder.Build();
        try
        {
            if (settings.MetricsPort is { } port)
                host.app.UseOpenTelemetryPrometheusScrapingEndpoint(http =>
                    http.Connection.LocalPort == port && http.Request.Path == "/metrics"
                );
            host.app.UseRouting().Use(host.Services.GetRequiredService<Gate>().InvokeAsync);
            host.app.MapGrpcHealthChecksService().For(Role.Anyone);
            host.app.MapGrpcReflectionService().For(Role.Anyone);
            foreach (var module in modules)
                module.Map(host.app);
            await host.app.StartAsync();
        }
        catch
        {
            await host.app.DisposeAsync();
            throw;
        }

        host.Services.GetRequiredService<ILogger<ServiceHost>>().Listening(host.Address);
        return host;
    }

    public Task WaitForShutdownAsync(CancellationToken cancel) => app.WaitForShutdownAsync(cancel);

    public async ValueTask DisposeAsync()
    {
        if (!app.Lifetime.ApplicationStopped.IsCancellationRequested)
            await app.StopAsync();
        await app.DisposeAsync();
    }

    internal static IPEndPoint Reachable(IPEndPoint bound) =>
        bound.Address.Equals(IPAddress.Any) || bound.Address.Equals(IPAddress.IPv6Any)
            ? new(IPAddress.Loopback, bound.Port)
            : bound;

    private void Listen(KestrelServerOptions kestrel)
    {
        var address = IPAddress.Parse(Settings.Host);
        kestrel.AddServerHeader = false;
        kestrel.Limits.MaxRequestBodySize = Limits.MessageBytes + 1024;
        kestrel.Limits.Http2.MaxStreamsPerConnection = 1000;

        // Without TLS a port speaks either HTTP/2 or HTTP/1.1, and Kubernetes' gRPC probes use none by default.
        kestrel.Listen(address, Settings.Port, options => Secure(listener = options, HttpProtocols.Http2));
        if (Settings.HttpPort is { } http)
            kestrel.Listen(address, http, options => Secure(options, HttpProtocols.Http1));
        if (Settings.MetricsPort is { } metrics)
            kestrel.Listen(address, metrics, options => options.Protocols = HttpProtocols.Http1);
        if (Settings.ProbePort is { } probe)
            kestrel.Listen(address, probe, options => options.Protocols = HttpProtocols.Http2);
    }

    private void Secure(ListenOptions options, HttpProtocols protocols)
    {
        options.Protocols = protocols;
        if (Settings.TlsCertificate is null)
            return;
        try
        {
            var chain = new X509Certificate2Collection();
            chain.ImportFromPemFile(Settings.TlsCertificate);
            options.UseHttps(X509Certificate2.CreateFromPemFile(Settings.TlsCertificate, Settings.TlsKey), https =>
                https.ServerCertificateChain = chain
            );
        }
        catch (Exception e) when (e is CryptographicException or ArgumentException)
        {
            throw new InputException(
                "Ica__TlsCertificate",
                $"and Ica__TlsKey must be a matching pair of PEM files: {e.Message}"
            );
        }
    }

    private sealed class NoSignals : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}

internal static partial class Log
{
    [LoggerMessage(LogLevel.Information, "Listening on {Address}")]
    public static partial void Listening(this ILogger logger, string address);

    [LoggerMessage(LogLevel.Error, "{Method} failed")]
    public static partial void CallFailed(this ILogger logger, Exception error, string method);
}
