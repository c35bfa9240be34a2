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

    private static readonly double[] BucketSeconds = [0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100];

    public static ActivitySource Traces { get; } = new(Name);

    public static Meter Meter { get; } = new(Name);

    /// <summary>The version and the commit.</summary>
    public static string Version { get; } =
        typeof(Telemetry).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;

    /// <summary>A histogram of durations.</summary>
    public static Histogram<double> Seconds(string name, string description)
    {
        var advice = new InstrumentAdvice<double> { HistogramBucketBoundaries = BucketSeconds };
        return Meter.CreateHistogram(name, unit: "s", description, advice: advice);
    }

    internal static void Register(IServiceCollection services, Settings settings)
    {
        if (settings.MetricsPort is not null)
            services.AddOpenTelemetry().WithMetrics(ServeMetrics);

        if (settings.OtlpEndpoint is { } endpoint)
        {
            var telemetry = services.AddOpenTelemetry();
            telemetry.ConfigureResource(NameThisService);
            telemetry.WithTracing(tracing => ExportTraces(tracing, endpoint));
        }
    }

    private static void ServeMetrics(MeterProviderBuilder metrics)
    {
        metrics.AddMeter(Name, "System.Runtime");
        metrics.AddPrometheusExporter();
    }

    private static void NameThisService(ResourceBuilder resource)
    {
        var program = Assembly.GetEntryAssembly()?.GetName().Name ?? Name;
        resource.AddService(program, serviceVersion: Version);
    }

    private static void ExportTraces(TracerProviderBuilder tracing, string endpoint)
    {
        tracing.AddSource(Name, "Microsoft.AspNetCore", "Grpc.Net.Client", "System.Net.Http");
        tracing.AddOtlpExporter(exporter => exporter.Endpoint = new Uri(endpoint));
    }
}
