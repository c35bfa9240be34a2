using System.Runtime.CompilerServices;
using static Ica.Trainer.CatalogueLearning.GaussianProcess.Hyperparameters;
using static Ica.Trainer.LinearAlgebra.Rows;

namespace Ica.Trainer.CatalogueLearning.GaussianProcess;

/// <summary>
/// The gradient of minus the log likelihood, in reverse mode: it takes the steps of <see cref="ReportCovariance"/>
/// backwards, from the derivative by the covariance K, which is (K^-1 - solution solution') / 2.
/// </summary>
/// <remarks>A name like byFill means the derivative of the loss by the fill. Buffers serve every evaluation.</remarks>
internal sealed class CovarianceGradient
{
    /// <summary>An entry below the diagonal stands for two, which cancels the half. One on it does not.</summary>
    private const double DiagonalShare = 0.5;

    private readonly ReportCovariance covariance;
    private readonly double[] inverse;
    private readonly double[] solution;
    private readonly KernelSlopes slopes;

    // For the row of the report in hand.
    private readonly double[] byAdditive;
    private readonly double[] byDistance;
    private readonly double[] byAdditiveInState;

    // Summed over all rows, and shaped like their namesakes in the covariance.
    private readonly double[] byExtent;
    private readonly double[] byClustering;
    private readonly double[][] bySiteFill;
    private readonly double[][] bySharedSum;
    private readonly double[][] byStateWeight;

    /// <param name="inverse">Where each evaluation leaves the lower triangle of K^-1.</param>
    /// <param name="solution">Where it leaves K^-1 times the targets.</param>
    public CovarianceGradient(ReportCovariance covariance, double[] inverse, double[] solution)
    {
        this.covariance = covariance;
        this.inverse = inverse;
        this.solution = solution;

        var reports = covariance.ReportCount;
        var sites = covariance.SiteCount;
        var states = covariance.StateCount;
        slopes = new(
            ByFill: new double[states],
            ByOwn: new double[states * states],
            ByShared: new double[states * states],
            ByWeight: new double[sites],
            ByRelevance: new double[sites]
        );

        byAdditive = new double[reports];
        byDistance = new double[reports];
        byAdditiveInState = new double[states];

        byExtent = new double[reports];
        byClustering = new double[reports];
        bySiteFill = Zeros(sites, reports);
        bySharedSum = Zeros(states, reports);
        byStateWeight = Zeros(states, reports);
    }

    /// <summary>Writes the derivatives by the logarithms of the hyperparameters.</summary>
    public void Write(SiteKernel kernel, double[] gradient, CancellationToken cancel)
    {
        Array.Clear(gradient);
        ClearSums();

        for (var report = 0; report < covariance.ReportCount; report++)
        {
            cancel.ThrowIfCancellationRequested();
            BackwardThroughSynergy(report, kernel, gradient);
            BackwardThroughNoise(report, kernel, gradient);
            BackwardThroughDistances(report, kernel);
            BackwardThroughAdditive(report, kernel);
        }

        BackwardThroughSharedSums(kernel);
        BackwardThroughDescriptions(kernel);
        kernel.Backward(slopes, gradient);
    }

    private void ClearSums()
    {
        Clear([slopes.ByFill, slopes.ByOwn, slopes.ByWeight, slopes.ByRelevance, byExtent, byClustering]);
        Clear(bySiteFill);
        Clear(bySharedSum);
        Clear(byStateWeight);
    }

    /// <summary>
    /// K[r, k] = A[r, k] (1 + Scale near + premium + Pattern alike), where
    /// near = 1 / (1 + ExtentRate extentGap^2 + ClusterRate clusteringGap^2) and
    /// alike = 1 / (1 + PatternRate distance).
    /// </summary>
    /// <remarks>It is one long loop so that its sums stay in registers.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void BackwardThroughSynergy(int r, SiteKernel kernel, Span<double> gradient)
    {
        var (scale, _, pattern, extentRate, clusterRate, patternRate, coverageRate) = kernel.Synergy;
        var inverseRow = inverse.AsSpan(r * covariance.ReportCount, r + 1);
        var additiveRow = covariance.AdditiveRow(r);
        var distanceRow = covariance.DistanceRow(r);
        var extents = covariance.Extents;
        var clusterings = covariance.Clusterings;
        var premiums = covariance.Premiums;
        var emptySites = covariance.EmptySites;

        var ownSolution = solution[r];
        var ownExtent = extents[r];
        var ownClustering = clusterings[r];
        var ownPremium = premiums[r];
        var ownEmptySites = emptySites[r];

        var byLogScale = 0.0;
        var byLogExtentRate = 0.0;
        var byLogClusterRate = 0.0;
        var byLogCoverage = 0.0;
        var byCoverageRate = 0.0;
        var byLogPattern = 0.0;
        var byLogPatternRate = 0.0;
        var byOwnExtent = 0.0;
        var byOwnClustering = 0.0;
        for (var k = 0; k < inverseRow.Length; k++)
        {
            var extentGap = ownExtent - extents[k];
            var clusteringGap = ownClustering - clusterings[k];
            var near = 1 / (1 + extentRate * extentGap * extentGap + clusterRate * clusteringGap * clusteringGap);
            var premium = double.MinNative(ownPremium, premiums[k]);
            var alike = 1 / (1 + patternRate * distanceRow[k]);

            // The two factors of the covariance.
            var byCovariance = (inverseRow[k] - ownSolution * solution[k]) * (k == r ? DiagonalShare : 1);
            var byFactor = byCovariance * additiveRow[k];
            byAdditive[k] = byCovariance * (1 + scale * near + premium + pattern * alike);

            // The term of scale. Its gaps are squared, so their derivatives are twice these pulls.
            var byLogNear = byFactor * scale * near;
            var extentPull = -byLogNear * near * extentRate * extentGap;
            var clusteringPull = -byLogNear * near * clusterRate * clusteringGap;
            byLogScale += byLogNear;
            byLogExtentRate += extentPull * extentGap;
            byLogClusterRate += clusteringPull * clusteringGap;
            byOwnExtent += 2 * extentPull;
            byOwnClustering += 2 * clusteringPull;
            byExtent[k] -= 2 * extentPull;
            byClustering[k] -= 2 * clusteringPull;

            // The premium, which is that of the report with more empty sites.
            var byLogPremium = byFactor * premium;
            byLogCoverage += byLogPremium;
            byCoverageRate -= byLogPremium * int.Max(ownEmptySites, emptySites[k]);

            // The term of pattern.
            var byLogAlike = byFactor * pattern * alike;
            var byThisDistance = -byLogAlike * alike * patternRate;
            byDistance[k] = byThisDistance;
            byLogPattern += byLogAlike;
            byLogPatternRate += byThisDistance * distanceRow[k];
        }

        byExtent[r] += byOwnExtent;
        byClustering[r] += byOwnClustering;
        gradient[Scale] += byLogScale;
        gradient[ExtentRate] += byLogExtentRate;
        gradient[ClusterRate] += byLogClusterRate;
        gradient[Coverage] += byLogCoverage;
        gradient[CoverageRate] += byCoverageRate * coverageRate;
        gradient[Pattern] += byLogPattern;
        gradient[PatternRate] += byLogPatternRate;
    }

    /// <summary>noise[r] = NoiseShare A[r, r] + jitter.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void BackwardThroughNoise(int r, SiteKernel kernel, Span<double> gradient)
    {
        var byNoise = DiagonalShare * (inverse[r * covariance.ReportCount + r] - solution[r] * solution[r]);
        var fittedShare = kernel.NoiseShare - SiteKernel.LeastNoiseShare;
        byAdditive[r] += byNoise * kernel.NoiseShare;
        gradient[Noise] += byNoise * covariance.AdditiveVariance(r) * fittedShare;
    }

    /// <summary>distance[r, k] = sum over sites of relevance (fill[r] - fill[k])^2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void BackwardThroughDistances(int r, SiteKernel kernel)
    {
        var byEarlier = byDistance.AsSpan(0, r);
        for (var site = 0; site < bySiteFill.Length; site++)
        {
            var fills = covariance.Fills[site];
            var byFills = bySiteFill[site];
            var ofSite = DifferentiateSquaredDistance(byEarlier, kernel.Relevance[site], fills[r], fills, byFills);
            byFills[r] += ofSite.ByPoint;
            slopes.ByRelevance[site] += ofSite.ByWeight;
        }
    }

    /// <summary>
    /// A[r, k] = sum over sites of weight^2 own(state[r], state[k]) + weight SharedSums[state[r], k].
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void BackwardThroughAdditive(int r, SiteKernel kernel)
    {
        var stateCount = covariance.StateCount;
        var byRow = byAdditive.AsSpan(0, r + 1);
        var byState = byAdditiveInState;
        for (var site = 0; site < covariance.SiteCount; site++)
        {
            var states = covariance.States[site];
            var state = states[r];
            if (state == 0)
                continue;

            // Reports that have the site in the same state meet the same entry of the own table.
            Array.Clear(byState);
            for (var k = 0; k < byRow.Length; k++)
                byState[states[k]] += byRow[k];

            var weight = kernel.Weights[site];
            var throughOwn = 2 * weight * Dot(byState, kernel.OwnTable.AsSpan(state * stateCount));
            var throughShared = Dot(byRow, covariance.SharedSums[state]);
            slopes.ByWeight[site] += throughOwn + throughShared;

            AddScaled(slopes.ByOwn.AsSpan(state * stateCount, stateCount), weight * weight, byState);
            AddScaled(bySharedSum[state].AsSpan(0, r + 1), weight, byRow);
        }
    }

    /// <summary>SharedSums[a, r] = sum over states b of shared(a, b) StateWeights[b, r].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void BackwardThroughSharedSums(SiteKernel kernel)
    {
        var states = covariance.StateCount;
        var byShared = slopes.ByShared;
        for (var b = 1; b < states; b++)
        {
            var weights = covariance.StateWeights[b];
            var byWeights = byStateWeight[b];
            for (var a = 1; a < states; a++)
            {
                byShared[a * states + b] = Dot(bySharedSum[a], weights);
                AddScaled(byWeights, kernel.SharedTable[a * states + b], bySharedSum[a]);
            }
        }
    }

    /// <summary>A site's mass, relevance times fill, counts towards a report's extent and its clustering.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void BackwardThroughDescriptions(SiteKernel kernel)
    {
        var byRelevance = slopes.ByRelevance;
        var byWeight = slopes.ByWeight;
        var byFill = slopes.ByFill;
        for (var site = 0; site < covariance.SiteCount; site++)
        {
            var states = covariance.States[site];
            var fills = covariance.Fills[site];
            for (var r = 0; r < states.Length; r++)
            {
                var byMass = byExtent[r] + 2 * byClustering[r] * covariance.ClusterMass[r][site];
                byRelevance[site] += byMass * fills[r];
                byWeight[site] += byStateWeight[states[r]][r];
                byFill[states[r]] += bySiteFill[site][r] + byMass * kernel.Relevance[site];
            }
        }
    }
}
