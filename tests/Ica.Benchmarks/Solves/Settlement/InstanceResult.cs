namespace Ica.Benchmarks;

/// <summary>Every solver's attempt at one instance. The peers come in the order of the table's columns.</summary>
internal sealed record InstanceResult(
    SettlementInstance Instance,
    Attempt InProcess,
    Attempt AsProcess,
    Attempt[] Peers
)
{
    /// <summary>The peers compute in floating point, and print about ten digits.</summary>
    private const double RelativeTolerance = 1e-8;

    public double BestTotal => Math.Max(Instance.KnownTotal, Attempts.Max(attempt => attempt.Total));

    public bool IsProvenByAnyone => Attempts.Any(attempt => attempt.IsProvenInTime);

    /// <summary>Whether every proven total is the best that anyone found.</summary>
    public bool ProofsAgree => Attempts.All(attempt => !attempt.IsProven || AreEqual(attempt.Total, BestTotal));

    public Attempt[] Attempts => [InProcess, AsProcess, .. Peers];

    public static bool AreEqual(double total, double other) =>
        Math.Abs(total - other) <= RelativeTolerance * Math.Max(total, other);

    public double ShareOfBest(Attempt attempt) => attempt.Total / BestTotal;
}
