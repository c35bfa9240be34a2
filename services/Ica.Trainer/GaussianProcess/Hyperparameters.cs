namespace Ica.Trainer.GaussianProcess;

/// <summary>Where each hyperparameter's logarithm stands in the vector that is fitted, and its prior. After these come one weight per band and one per site.</summary>
internal static class Hyperparameters
{
    public const int Own = 0;
    public const int Shared = 5;
    public const int Scale = 10;
    public const int Coverage = 11;
    public const int Pattern = 12;
    public const int RelevanceFloor = 13;
    public const int Noise = 14;
    public const int ExtentRate = 15;
    public const int ClusterRate = 16;
    public const int PatternRate = 17;
    public const int CoverageRate = 18;
    public const int RelevanceKnee = 19;
    public const int FillPower = 20;
    public const int Bands = 21;

    /// <summary>No logarithm goes beyond this, so nothing overflows.</summary>
    public const double Range = 25;

    private const double SiteSpread = 0.7;

    private static readonly double[] Means =
    [
        -2,
        -4,
        -4,
        -4,
        -7,
        -1,
        -3,
        -3,
        -3,
        -6,
        -2,
        -3,
        -3,
        -3,
        -10,
        1,
        0,
        0,
        -0.5,
        -2,
        0,
    ];
    private static readonly double[] Deviations = [.. Enumerable.Repeat(2.5, 15), 1.5, 1.5, 1.5, 1, 2, 0.5];

    public static double[] Start(int bands, IEnumerable<double> sites) =>
        [.. Means.Select((_, k) => Mean(k, bands)), .. new double[bands], .. sites];

    /// <summary>
    /// Minus the log prior, whose gradient is added. Site weights have heavy tails (Student's t with two degrees of freedom), because a bidder
    /// may care for a site a thousand times less than its size suggests. All else is normal.
    /// </summary>
    public static double Penalty(ReadOnlySpan<double> logs, int bands, Span<double> gradient)
    {
        var penalty = 0.0;
        for (var k = 0; k < logs.Length; k++)
        {
            var (offset, variance) =
                k < Bands
                    ? (logs[k] - Mean(k, bands), Deviations[k] * Deviations[k])
                    : (logs[k], k < Bands + bands ? 1 : 2 * SiteSpread * SiteSpread);
            penalty +=
                k < Bands + bands ? offset * offset / (2 * variance) : 1.5 * Math.Log(1 + offset * offset / variance);
            gradient[k] += k < Bands + bands ? offset / variance : 3 * offset / (variance + offset * offset);
        }

        return penalty;
    }

    /// <summary>A region counts towards synergies by its worth. A single good mostly counts in full however cheap it is, so its knee lies lower.</summary>
    private static double Mean(int k, int bands) => k == RelevanceKnee && bands == 1 ? -4 : Means[k];
}
