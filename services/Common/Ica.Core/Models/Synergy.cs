namespace Ica.Core.Models;

/// <summary>
/// How alike two bundles are as wholes. Each term lets a bundle's sites be worth more or less together than apart.
/// </summary>
/// <param name="Scale">
/// Economies of scale and of connected areas: the weight of agreement in extent and clustering.
/// </param>
/// <param name="Coverage">A premium for leaving few sites empty.</param>
/// <param name="Pattern">Any other interaction: the weight of agreement site by site.</param>
internal sealed record Synergy(
    double Scale,
    double Coverage,
    double Pattern,
    double ExtentRate,
    double ClusterRate,
    double PatternRate,
    double CoverageRate
)
{
    /// <param name="squaredDistance">The relevance-weighted squared distance of the two bundles' fills.</param>
    public double Factor(Footprint a, Footprint b, double squaredDistance)
    {
        var extentGap = a.Extent - b.Extent;
        var clusterGap = a.Clustering - b.Clustering;
        var emptySites = Math.Max(a.EmptySites, b.EmptySites);

        var scaleTerm = Scale / (1 + ExtentRate * extentGap * extentGap + ClusterRate * clusterGap * clusterGap);
        var coverageTerm = Coverage * Math.Exp(-CoverageRate * emptySites);
        var patternTerm = Pattern / (1 + PatternRate * squaredDistance);
        return 1 + scaleTerm + coverageTerm + patternTerm;
    }
}

/// <summary>A bundle seen as sites.</summary>
/// <param name="States">The state of each site.</param>
/// <param name="Extent">The sites' fills, weighted by relevance and summed.</param>
/// <param name="Clustering">How connected the bundle is.</param>
/// <param name="EmptySites">How many sites it misses.</param>
internal sealed record Footprint(int[] States, double Extent, double Clustering, int EmptySites);
