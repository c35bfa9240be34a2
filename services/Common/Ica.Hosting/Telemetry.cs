using System.Diagnostics;
using System.Diagnostics.Metrics;
using System.Reflection;
using Microsoft.Extensions.DependencyInjection;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;

namespace Ica.Hosting;

/// <summary>Traces and metrics. No tag may hold a name, a bundle or an amount.</summary>
internal static class Telemetry
{
    public const string Name = "Ica";

    public static ActivitySource Traces { get; } = new(Name);

    public static Meter Meter { get; } = new(Name);

    /// <summary>The version and the commit.</summary>
    public static string Version { get; } =
        typeof(Telemetry).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;

    public static Histogram<double> Seconds(string name, string description) =>
        Meter.CreateHistogram<double>(
            name,
            "s",
            description,
            advice: new() { HistogramBucketBoundaries = [0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100] }
        );

    internal static void Register(IServiceCollection services, Settings settings)
    {
        if (settings.MetricsPort is not null)
            services
                .AddOpenTelemetry()
                .WithMetrics(metrics => metrics.AddMeter(Name, "System.Runtime").AddPrometheusExporter());
        if (settings.OtlpEndpoint is { } endpoint)
        {
            services
                .AddOpenTelemetry()
                .ConfigureResource(resource =>
                    resource.AddService(Assembly.GetEntryAssembly()?.GetName().Name ?? Name, serviceVersion: Version)
                )
                .WithTracing(tracing =>
                    tracing
                        .AddSource(Name, "Microsoft.AspNetCore", "Grpc.Net.Client", "System.Net.Http")
                        .AddOtlpExporter(otlp => otlp.Endpoint = new(endpoint))
                );
        }
    }
}
