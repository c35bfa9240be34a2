namespace Ica.Cli.Load;

/// <summary>The calls that ended after the warm-up. A wrong answer counts whenever it comes.</summary>
/// <param name="Replicas">The share of the completed calls that each replica served.</param>
internal sealed record LoadResult(
    double? Rate,
    int Completed,
    int Refused,
    int Failed,
    int Wrong,
    int Cancelled,
    double PerSecond,
    double P50Ms,
    double P99Ms,
    Dictionary<string, double> Replicas,
    string? FirstError
);
