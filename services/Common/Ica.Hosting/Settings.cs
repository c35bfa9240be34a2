using System.Net;
using Ica.Core;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Logging;

namespace Ica.Hosting;

/// <summary>A server's settings, from variables such as Ica__Port or arguments such as --Ica:Port. docs/limits-and-settings.md explains each.</summary>
internal sealed record Settings
{
    public string Host { get; init; } = "127.0.0.1";

    /// <summary>0 takes any free port.</summary>
    public int Port { get; init; } = 5000;

    public int? HttpPort { get; init; }

    public int? MetricsPort { get; init; }

    public int? ProbePort { get; init; }

    public string? TlsCertificate { get; init; }

    public string? TlsKey { get; init; }

    public string? TlsAuthority { get; init; }

    public string? ServiceKey { get; init; }

    public string? AuctioneerKey { get; init; }

    public string? JwtIssuer { get; init; }

    public string? JwtAudience { get; init; }

    public string JwtRole { get; init; } = "auctioneer";

    public bool AllowUnauthenticated { get; init; }

    public int CallsPerSecond { get; init; } = 100;

    public int Workers { get; init; } = Environment.ProcessorCount;

    public int QueueLength { get; init; } = 4 * Environment.ProcessorCount;

    public int DrainSeconds { get; init; }

    public string? ValuationAddress { get; init; }

    public string? TrainerAddress { get; init; }

    public string? SolverAddress { get; init; }

    public int DnsRefreshSeconds { get; init; } = 15;

    public int ParallelCalls { get; init; } = Environment.ProcessorCount + 1;

    public string Database { get; init; } = Path.Combine("ica-data", "ica.db");

    public int RunningAuctions { get; init; } = 4;

    public int LeaseSeconds { get; init; } = 15;

    public string? SaveProblems { get; init; }

    public string? OtlpEndpoint { get; init; }

    public LogLevel LogLevel { get; init; } = LogLevel.Information;

    public bool RequiresAuthentication => ServiceKey is not null || AuctioneerKey is not null || JwtIssuer is not null;

    public static Settings Read(string[] args)
    {
        var section = new ConfigurationBuilder()
            .AddEnvironmentVariables()
            .AddCommandLine(args)
            .Build()
            .GetSection("Ica");
        var settings = new Settings();
        foreach (var entry in section.GetChildren().Where(entry => !string.IsNullOrEmpty(entry.Value)))
        {
            var property = typeof(Settings)
                .GetProperties()
                .FirstOrDefault(p => p.CanWrite && p.Name.Equals(entry.Key, StringComparison.OrdinalIgnoreCase))
                ?? throw new InputException($"Ica__{entry.Key}", "is not a known setting");
            try
            {
                property.SetValue(settings, section.GetValue(property.PropertyType, entry.Key));
            }
            catch (InvalidOperationException)
            {
                throw new InputException($"Ica__{entry.Key}", $"{Require.Quote(entry.Value!)} is not a valid value");
            }
        }

        return settings;
    }

    internal void Validate()
    {
        Require.That(
            IPAddress.TryParse(Host, out var address),
            "Ica__Host",
            "must be an IP address, such as 127.0.0.1 or 0.0.0.0"
        );
        Require.That(
            IPAddress.IsLoopback(address) || RequiresAuthentication || AllowUnauthenticated,
            "Ica__Host",
            "listening beyond loopback needs Ica__ServiceKey, Ica__AuctioneerKey or Ica__JwtIssuer, or else Ica__AllowUnauthenticated=true"
        );
        Require.InRange(Port, 0, 65535, "Ica__Port");
        Require.InRange(HttpPort ?? 1, 1, 65535, "Ica__HttpPort");
        Require.InRange(MetricsPort ?? 1, 1, 65535, "Ica__MetricsPort");
        Require.InRange(ProbePort ?? 1, 1, 65535, "Ica__ProbePort");
        Require.InRange(CallsPerSecond, 1, 1_000_000, "Ica__CallsPerSecond");
        Require.InRange(Workers, 1, 1024, "Ica__Workers");
        Require.InRange(QueueLength, 0, 10_000, "Ica__QueueLength");
        Require.InRange(DrainSeconds, 0, 600, "Ica__DrainSeconds");
        Require.InRange(DnsRefreshSeconds, 1, 3600, "Ica__DnsRefreshSeconds");
        Require.InRange(ParallelCalls, 1, 10_000, "Ica__ParallelCalls");
        Require.InRange(RunningAuctions, 1, 10_000, "Ica__RunningAuctions");
        Require.InRange(LeaseSeconds, 1, 3600, "Ica__LeaseSeconds");
        Require.That(ServiceKey is not { Length: < 16 }, "Ica__ServiceKey", "must have at least 16 characters");
        Require.That(AuctioneerKey is not { Length: < 16 }, "Ica__AuctioneerKey", "must have at least 16 characters");
        Require.That(
            AuctioneerKey is null || AuctioneerKey != ServiceKey,
            "Ica__AuctioneerKey",
            "must differ from Ica__ServiceKey"
        );
        Require.That(
            JwtIssuer is null == JwtAudience is null,
            "Ica__JwtAudience",
            "and Ica__JwtIssuer must be set together"
        );
        Require.That(
            JwtIssuer is null
                || (
                    Uri.TryCreate(JwtIssuer, UriKind.Absolute, out var issuer)
                    && (issuer.Scheme == "https" || issuer.IsLoopback)
                ),
            "Ica__JwtIssuer",
            "must be an https URL"
        );
        Require.That(
            OtlpEndpoint is null || Uri.TryCreate(OtlpEndpoint, UriKind.Absolute, out _),
            "Ica__OtlpEndpoint",
            "must be a URL"
        );
        Require.That(
            TlsCertificate is null == TlsKey is null,
            "Ica__TlsKey",
            "and Ica__TlsCertificate must be set together"
        );
        foreach (
            var (path, name) in new[]
            {
                (TlsCertificate, "Ica__TlsCertificate"),
                (TlsKey, "Ica__TlsKey"),
                (TlsAuthority, "Ica__TlsAuthority"),
            }
        )
            Require.That(path is null || File.Exists(path), name, $"there is no file {path}");
        foreach (
            var (target, name) in new[]
            {
                (ValuationAddress, "Ica__ValuationAddress"),
                (TrainerAddress, "Ica__TrainerAddress"),
                (SolverAddress, "Ica__SolverAddress"),
            }
        )
        {
            if (target is not null)
                Channels.Parse(target, name);
        }
    }
}
