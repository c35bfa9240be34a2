namespace Ica.Trainer.CatalogueLearning.GaussianProcess;

/// <summary>
/// Where each hyperparameter's logarithm stands in the vector that is fitted, and its prior. The named ones come first,
/// then one weight per band, then one per site. Warm starts are stored in this order.
/// </summary>
internal static class Hyperparameters
{
    /// <summary>The first of the weights of the <see cref="StateKernels"/> within one site.</summary>
    public const int Own = 0;

    /// <summary>The first of their weights between any two sites.</summary>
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
    public const int FirstBand = 21;

    /// <summary>No logarithm goes beyond this, so nothing overflows.</summary>
    private const double LargestLog = 25;

    /// <summary>
    /// A region counts towards synergies by its worth. A single good mostly counts in full however cheap it is, so its
    /// knee lies lower.
    /// </summary>
    private const double MeanKneeOfSingleGoods = -4;

    private const double BandVariance = 1;

    // Site weights have heavy tails (Student's t), because a bidder may care for a site a thousand times less than its
    // size suggests.
    private const double SiteDegreesOfFreedom = 2;
    private const double SiteSpread = 0.7;

    private static readonly NormalPrior[] Priors =
    [
        new(Mean: -2, Deviation: 2.5), // Own: proportional
        new(Mean: -4, Deviation: 2.5), // Own: incremental
        new(Mean: -4, Deviation: 2.5), // Own: curved
        new(Mean: -4, Deviation: 2.5), // Own: by band
        new(Mean: -7, Deviation: 2.5), // Own: exact
        new(Mean: -1, Deviation: 2.5), // Shared: proportional
        new(Mean: -3, Deviation: 2.5), // Shared: incremental
        new(Mean: -3, Deviation: 2.5), // Shared: curved
        new(Mean: -3, Deviation: 2.5), // Shared: by band
        new(Mean: -6, Deviation: 2.5), // Shared: exact
        new(Mean: -2, Deviation: 2.5), // Scale
        new(Mean: -3, Deviation: 2.5), // Coverage
        new(Mean: -3, Deviation: 2.5), // Pattern
        new(Mean: -3, Deviation: 2.5), // RelevanceFloor
        new(Mean: -10, Deviation: 2.5), // Noise
        new(Mean: 1, Deviation: 1.5), // ExtentRate
        new(Mean: 0, Deviation: 1.5), // ClusterRate
        new(Mean: 0, Deviation: 1.5), // PatternRate
        new(Mean: -0.5, Deviation: 1), // CoverageRate
        new(Mean: -2, Deviation: 2), // RelevanceKnee
        new(Mean: 0, Deviation: 0.5), // FillPower
    ];

    public static int FirstSite(int bands) => FirstBand + bands;

    public static bool AreInRange(IEnumerable<double> logs) => logs.All(log => Math.Abs(log) <= LargestLog);

    /// <summary>Whether stored logarithms suit a grouping of this shape.</summary>
    public static bool AreUsable(IReadOnlyCollection<double> logs, int bands, int sites) =>
        logs.Count == FirstSite(bands) + sites && AreInRange(logs);

    /// <summary>The priors' means, equal bands, and these sites.</summary>
    public static double[] Start(int bands, double[] siteLogs)
    {
        var means = Enumerable.Range(0, FirstBand).Select(index => PriorMean(index, bands));
        return [.. means, .. new double[bands], .. siteLogs];
    }

    /// <summary>Minus the log prior, whose gradient is added.</summary>
    public static double Penalty(ReadOnlySpan<double> logs, int bands, Span<double> gradient)
    {
        var penalty = 0.0;
        for (var k = 0; k < FirstBand; k++)
        {
            var variance = Priors[k].Deviation * Priors[k].Deviation;
            penalty += NormalPenalty(logs[k] - PriorMean(k, bands), variance, ref gradient[k]);
        }

        for (var k = FirstBand; k < FirstSite(bands); k++)
            penalty += NormalPenalty(logs[k], BandVariance, ref gradient[k]);

        for (var k = FirstSite(bands); k < logs.Length; k++)
            penalty += StudentPenalty(logs[k], ref gradient[k]);

        return penalty;
    }

    private static double NormalPenalty(double offset, double variance, ref double slope)
    {
        slope += offset / variance;
        return offset * offset / (2 * variance);
    }

    /// <summary>With v degrees of freedom and spread s: (v + 1) / 2 * log(1 + offset^2 / (v s^2)).</summary>
    private static double StudentPenalty(double offset, ref double slope)
    {
        const double Width = SiteDegreesOfFreedom * SiteSpread * SiteSpread;
        slope += (SiteDegreesOfFreedom + 1) * offset / (Width + offset * offset);
        return (SiteDegreesOfFreedom + 1) / 2 * Math.Log(1 + offset * offset / Width);
    }

    private static double PriorMean(int index, int bands) =>
        index == RelevanceKnee && bands == 1 ? MeanKneeOfSingleGoods : Priors[index].Mean;

    private readonly record struct NormalPrior(double Mean, double Deviation);
}
