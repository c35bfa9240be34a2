namespace Ica.Benchmarks;

/// <summary>How far one solver got on one instance. The total is 0 if it named no allocation.</summary>
internal sealed record Attempt(double Total, bool IsProven, double CpuSeconds)
{
    public const int LimitSeconds = 20;

    public bool IsProvenInTime => IsProven && CpuSeconds <= LimitSeconds;

    /// <summary>What counts in means and ratios: an attempt without a proof is charged the limit.</summary>
    public double ChargedSeconds => IsProvenInTime ? CpuSeconds : LimitSeconds;
}
