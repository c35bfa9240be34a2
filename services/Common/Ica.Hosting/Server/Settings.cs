using System.Reflection;
using Ica.Core;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Logging;

namespace Ica.Hosting;

/// <summary>
/// A server's settings, from variables such as Ica__Port or arguments such as --Ica:Port.
/// docs/limits-and-settings.md explains each.
/// </summary>
internal sealed record Settings
{
    private const int QueuedJobsPerCore = 4;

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

    public string? ObserverKey { get; init; }

    public string? PortalKey { get; init; }

    public string? PublicAddress { get; init; }

    public string? PortalClientId { get; init; }

    public string? PortalClientSecret { get; init; }

    public string? PortalScopes { get; init; }

    public string? JwtIssuer { get; init; }

    public string? JwtAudience { get; init; }

    public string JwtRole { get; init; } = "auctioneer";

    public string? JwtRoleClaim { get; init; }

    public string? JwtObserverRole { get; init; }

    public string? JwtOrganisationClaim { get; init; }

    public bool AllowUnauthenticated { get; init; }

    public int CallsPerSecond { get; init; } = 100;

    public int Workers { get; init; } = Environment.ProcessorCount;

    public int QueueLength { get; init; } = QueuedJobsPerCore * Environment.ProcessorCount;

    public int DrainSeconds { get; init; }

    public string? OrchestratorAddress { get; init; }

    public string? ValuationAddress { get; init; }

    public string? TrainerAddress { get; init; }

    public string? SolverAddress { get; init; }

    public int DnsRefreshSeconds { get; init; } = Channels.DefaultDnsRefreshSeconds;

    public int ParallelCalls { get; init; } = Environment.ProcessorCount + 1;

    public string Database { get; init; } = Path.Combine("ica-data", "ica.db");

    public string? SigningKey { get; init; }

    public int RunningAuctions { get; init; } = 4;

    public int LeaseSeconds { get; init; } = 15;

    public string? SaveProblems { get; init; }

    public string? OtlpEndpoint { get; init; }

    public LogLevel LogLevel { get; init; } = LogLevel.Information;

    /// <summary>The folder of the SQLite file. Null for PostgreSQL.</summary>
    public string? DataFolder =>
        IsConnectionString(Database) ? null : Path.GetDirectoryName(Path.GetFullPath(Database));

    public bool RequiresAuthentication => (ServiceKey ?? AuctioneerKey ?? ObserverKey ?? JwtIssuer) is not null;

    /// <summary>
    /// The server runs inside its only user's command, so a reply may tell a failure's cause. No variable sets this.
    /// </summary>
    internal bool TellsCauses { get; init; }

    public static bool IsConnectionString(string database) =>
        database.Contains("Host=", StringComparison.OrdinalIgnoreCase)
        || database.Contains("Server=", StringComparison.OrdinalIgnoreCase);

    public static Settings Read(string[] args)
    {
        var configuration = new ConfigurationBuilder().AddEnvironmentVariables().AddCommandLine(args).Build();
        var section = configuration.GetSection("Ica");

        var settings = new Settings();
        foreach (var entry in section.GetChildren())
        {
            if (string.IsNullOrEmpty(entry.Value))
                continue;

            var property = PropertyNamed(entry.Key);
            property.SetValue(settings, ReadValue(section, entry.Key, property.PropertyType));
        }

        return settings;
    }

    private static PropertyInfo PropertyNamed(string key)
    {
        var settable = typeof(Settings).GetProperties().Where(property => property.CanWrite);
        return settable.FirstOrDefault(property => property.Name.Equals(key, StringComparison.OrdinalIgnoreCase))
            ?? throw new InputException($"Ica__{key}", "is not a known setting");
    }

    private static object? ReadValue(IConfigurationSection section, string key, Type type)
    {
        try
        {
            return section.GetValue(type, key);
        }
        catch (InvalidOperationException)
        {
            throw new InputException($"Ica__{key}", $"{Require.Quote(section[key]!)} is not a valid value");
        }
    }
}
