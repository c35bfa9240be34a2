using System.Runtime.CompilerServices;
using Ica.Core.Sites;
using static Ica.Trainer.GaussianProcess.Hyperparameters;
using static Ica.Trainer.Rows;

namespace Ica.Trainer.GaussianProcess;

/// <summary>
/// Minus the log posterior of the hyperparameters given one bidder's reports, with its exact gradient. The covariance of two reports is
/// A M, as in <see cref="Core.Models.SiteModel"/>. Matrices over reports hold their lower triangle only.
/// </summary>
internal sealed class Evidence
{
    private readonly Grouping grouping;
    private readonly double[] sizes;
    private readonly double[] targets;
    private readonly int[][] states;
    private readonly int[] emptySites;
    private readonly int n;
    private readonly double[] additive;
    private readonly double[] distance;
    private readonly double[] covariance;
    private readonly double[][] fills;

    /// <summary>By state and report: the weight of the report's sites that are in the state, and the shared kernel between the state and the report.</summary>
    private readonly double[][] stateWeights;
    private readonly double[][] sharedSums;
    private readonly double[][] clusterMass;
    private readonly double[] extents;
    private readonly double[] clusterings;
    private readonly double[] premiums;
    private Slopes? slopes;

    public Evidence(Grouping grouping, double[] sizes, Bundle[] bundles, double[] targets)
    {
        (this.grouping, this.sizes, this.targets, n, Factor, Irrelevant) = (
            grouping,
            sizes,
            targets,
            bundles.Length,
            new(bundles.Length),
            new bool[sizes.Length]
        );
        int[][] byReport = [.. bundles.Select(grouping.Layout.States)];
        (states, emptySites) = (
            [.. sizes.Select((_, c) => byReport.Select(report => report[c]).ToArray())],
            [.. byReport.Select(report => report.AsSpan().Count(0))]
        );
        (additive, distance, covariance) = (new double[n * n], new double[n * n], new double[n * n]);
        (fills, stateWeights, sharedSums, clusterMass) = (
            Matrix(sizes.Length, n),
            Matrix(grouping.Shares.Length, n),
            Matrix(grouping.Shares.Length, n),
            Matrix(n, sizes.Length)
        );
        (extents, clusterings, premiums, NoiseVariances, Solution) = (
            new double[n],
            new double[n],
            new double[n],
            new double[n],
            new double[n]
        );
    }

    /// <summary>The sites that join no cluster. Held fixed during a fit, which keeps the objective smooth.</summary>
    public bool[] Irrelevant { get; private set; }

    /// <summary>Variance added to every report, to be raised if the covariance cannot be factored.</summary>
    public double Jitter { get; set; } = 1e-9;

    // The rest describe the latest evaluation.
    public SiteKernel Kernel { get; private set; } = null!;

    public Cholesky Factor { get; }

    public double[] NoiseVariances { get; }

    /// <summary>The inverse covariance times the targets.</summary>
    public double[] Solution { get; }

    public void FixIrrelevantSites(double[] logs) =>
        Irrelevant = (Kernel = new(grouping, sizes, logs, Kernel)).Irrelevant();

    /// <summary>Works out the posterior under these hyperparameters. False if the covariance cannot be factored.</summary>
    public bool Condition(double[] logs, CancellationToken cancel)
    {
        Kernel = new(grouping, sizes, logs, Kernel);
        Describe();
        Cover(cancel);
        if (!Factor.TryFactor(covariance, NoiseVariances, cancel))
            return false;
        targets.CopyTo(Solution, 0);
        Factor.Solve(Solution);
        return Solution.All(double.IsFinite);
    }

    /// <summary>Infinite where the covariance cannot be factored.</summary>
    public double Evaluate(double[] logs, double[] gradient, CancellationToken cancel)
    {
        if (logs.Any(log => !(Math.Abs(log) <= Hyperparameters.Range)) || !Condition(logs, cancel))
            return double.PositiveInfinity;
        Factor.Invert(covariance, cancel); // Only its factor is needed from here on.
        Array.Clear(gradient);
        Differentiate(gradient, cancel);
        var value =
            0.5 * (Dot(targets, Solution) + Factor.LogDeterminant())
            + Penalty(logs, grouping.Shares[0].Length, gradient);
        return double.IsFinite(value) && gradient.All(double.IsFinite) ? value : double.PositiveInfinity;
    }

    private static double[][] Matrix(int rows, int columns) =>
        [.. Enumerable.Range(0, rows).Select(_ => new double[columns])];

    /// <summary>Each report on its own: its footprint, and its shared kernel with every state.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Describe()
    {
        var (kernel, synergy, size, mass, queue) = (
            Kernel,
            Kernel.Synergy,
            grouping.Shares.Length,
            new double[sizes.Length],
            new int[sizes.Length]
        );
        foreach (var row in stateWeights.Concat(sharedSums))
            Array.Clear(row);
        for (var r = 0; r < n; r++)
        {
            extents[r] = 0;
            for (var c = 0; c < mass.Length; c++)
            {
                var state = states[c][r];
                extents[r] += mass[c] = kernel.Relevance[c] * (fills[c][r] = kernel.Fills[state]);
                if (Irrelevant[c])
                    mass[c] = 0;
                stateWeights[state][r] += kernel.Weights[c];
            }

            clusterings[r] = grouping.Layout.Clustering(mass, clusterMass[r], queue);
            premiums[r] = synergy.Coverage * Math.Exp(-synergy.CoverageRate * emptySites[r]);
        }

        for (var a = 1; a < size; a++)
        {
            for (var b = 1; b < size; b++)
                AddScaled(sharedSums[a], kernel.SharedTable[a * size + b], stateWeights[b]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Cover(CancellationToken cancel)
    {
        var (kernel, synergy, size) = (Kernel, Kernel.Synergy, grouping.Shares.Length);
        for (var r = 0; r < n; r++)
        {
            cancel.ThrowIfCancellationRequested();
            Span<double> a = additive.AsSpan(r * n, r + 1),
                w = distance.AsSpan(r * n, r + 1);
            a.Clear();
            w.Clear();
            for (var c = 0; c < states.Length; c++)
            {
                var (column, weight) = (states[c], kernel.Weights[c]);
                AddSquaredDistance(w, kernel.Relevance[c], fills[c][r], fills[c]);
                if (column[r] == 0)
                    continue;
                var own = kernel.OwnTable.AsSpan(column[r] * size, size);
                for (var k = 0; k < a.Length; k++)
                    a[k] += weight * weight * own[column[k]];
            }

            for (var state = 1; state < size; state++)
            {
                if (stateWeights[state][r] != 0)
                    AddScaled(a, stateWeights[state][r], sharedSums[state]);
            }

            for (var k = 0; k < a.Length; k++)
            {
                var (du, dp) = (extents[r] - extents[k], clusterings[r] - clusterings[k]);
                covariance[r * n + k] =
                    a[k]
                    * (
                        1
                        + synergy.Scale / (1 + synergy.ExtentRate * du * du + synergy.ClusterRate * dp * dp)
                        + double.MinNative(premiums[r], premiums[k])
                        + synergy.Pattern / (1 + synergy.PatternRate * w[k])
                    );
            }

            NoiseVariances[r] = kernel.NoiseShare * a[r] + Jitter;
        }
    }

    /// <summary>Reverse mode, from the derivative by the covariance: (inverse - solution solution') / 2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Differentiate(Span<double> gradient, CancellationToken cancel)
    {
        var (kernel, size, sites) = (Kernel, grouping.Shares.Length, sizes.Length);
        var (byOwn, byShared, bySiteFill, bySharedSum) = (
            slopes ??= new(new double[size * size], new double[size * size], Matrix(sites, n), Matrix(size, n))
        ).Cleared();
        double[] byFill = new double[size],
            byWeight = new double[sites],
            byRelevance = new double[sites],
            byExtent = new double[n],
            byClustering = new double[n],
            byAdditive = new double[n],
            byDistance = new double[n];
        var byState = new double[size];
        for (var r = 0; r < n; r++)
        {
            cancel.ThrowIfCancellationRequested();
            DifferentiateSynergy(r, byAdditive, byDistance, byExtent, byClustering, gradient);
            for (var c = 0; c < sites; c++)
            {
                var (column, weight) = (states[c], kernel.Weights[c]);
                var (first, second) = DifferentiateSquaredDistance(
                    byDistance.AsSpan(0, r),
                    kernel.Relevance[c],
                    fills[c][r],
                    fills[c],
                    bySiteFill[c]
                );
                bySiteFill[c][r] += 2 * kernel.Relevance[c] * first;
                byRelevance[c] += second;
                if (column[r] == 0)
                    continue;
                Array.Clear(byState);
                for (var k = 0; k <= r; k++)
                    byState[column[k]] += byAdditive[k];
                byWeight[c] +=
                    2 * weight * Dot(byState, kernel.OwnTable.AsSpan(column[r] * size))
                    + Dot(byAdditive.AsSpan(0, r + 1), sharedSums[column[r]]);
                AddScaled(byOwn.AsSpan(column[r] * size, size), weight * weight, byState);
                AddScaled(bySharedSum[column[r]].AsSpan(0, r + 1), weight, byAdditive);
            }
        }

        for (var b = 1; b < size; b++)
        {
            var byStateWeight = byAdditive;
            Array.Clear(byStateWeight);
            for (var a = 1; a < size; a++)
            {
                byShared[a * size + b] = Dot(bySharedSum[a], stateWeights[b]);
                AddScaled(byStateWeight, kernel.SharedTable[a * size + b], bySharedSum[a]);
            }

            byStateWeight.CopyTo(sharedSums[b], 0); // Its own values are no longer needed.
        }

        for (var c = 0; c < sites; c++)
        {
            for (var r = 0; r < n; r++)
            {
                var byMass = byExtent[r] + 2 * byClustering[r] * clusterMass[r][c];
                byRelevance[c] += byMass * fills[c][r];
                byWeight[c] += sharedSums[states[c][r]][r];
                byFill[states[c][r]] += bySiteFill[c][r] + byMass * kernel.Relevance[c];
            }
        }

        kernel.Backward(byFill, byOwn, byShared, byWeight, byRelevance, gradient);
    }

    /// <summary>The factor M between one report and those up to it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DifferentiateSynergy(
        int r,
        double[] byAdditive,
        double[] byDistance,
        double[] byExtent,
        double[] byClustering,
        Span<double> gradient
    )
    {
        var (scaleWeight, _, patternWeight, extentRate, clusterRate, patternRate, coverageRate) = Kernel.Synergy;
        double byScale = 0,
            byExtentRate = 0,
            byClusterRate = 0,
            byCoverage = 0,
            byCoverageRate = 0,
            byPattern = 0,
            byPatternRate = 0,
            byOwnExtent = 0,
            byOwnClustering = 0;
        ReadOnlySpan<double> inverse = covariance.AsSpan(r * n, r + 1),
            additives = additive.AsSpan(r * n, r + 1),
            distances = distance.AsSpan(r * n, r + 1);
        var (solution, extent, clustering, ownPremium, empty) = (
            Solution[r],
            extents[r],
            clusterings[r],
            premiums[r],
            emptySites[r]
        );
        for (var k = 0; k < inverse.Length; k++)
        {
            double g = (inverse[k] - solution * Solution[k]) * (k == r ? 0.5 : 1),
                ga = g * additives[k],
                du = extent - extents[k],
                dp = clustering - clusterings[k],
                premium = double.MinNative(ownPremium, premiums[k]);
            double near = 1 / (1 + extentRate * du * du + clusterRate * dp * dp),
                alike = 1 / (1 + patternRate * distances[k]),
                scale = ga * scaleWeight * near,
                pattern = ga * patternWeight * alike;
            double byDu = -scale * near * extentRate * du,
                byDp = -scale * near * clusterRate * dp;
            byAdditive[k] = g * (1 + scaleWeight * near + premium + patternWeight * alike);
            byPatternRate += (byDistance[k] = -pattern * alike * patternRate) * distances[k];
            (byScale, byPattern, byCoverage, byCoverageRate) = (
                byScale + scale,
                byPattern + pattern,
                byCoverage + ga * premium,
                byCoverageRate - ga * premium * int.Max(empty, emptySites[k])
            );
            (byExtentRate, byClusterRate, byOwnExtent, byOwnClustering) = (
                byExtentRate + byDu * du,
                byClusterRate + byDp * dp,
                byOwnExtent + 2 * byDu,
                byOwnClustering + 2 * byDp
            );
            byExtent[k] -= 2 * byDu;
            byClustering[k] -= 2 * byDp;
        }

        var byNoise = 0.5 * (inverse[r] - solution * solution);
        (byAdditive[r], byExtent[r], byClustering[r]) = (
            byAdditive[r] + byNoise * Kernel.NoiseShare,
            byExtent[r] + byOwnExtent,
            byClustering[r] + byOwnClustering
        );
        gradient[Noise] += byNoise * additives[r] * (Kernel.NoiseShare - 1e-8);
        gradient[Scale] += byScale;
        gradient[ExtentRate] += byExtentRate;
        gradient[ClusterRate] += byClusterRate;
        gradient[Coverage] += byCoverage;
        gradient[CoverageRate] += byCoverageRate * coverageRate;
        gradient[Pattern] += byPattern;
        gradient[PatternRate] += byPatternRate;
    }

    /// <summary>The large buffers of a gradient, kept from one evaluation to the next.</summary>
    private sealed record Slopes(double[] ByOwn, double[] ByShared, double[][] BySiteFill, double[][] BySharedSum)
    {
        public Slopes Cleared()
        {
            foreach (var row in BySiteFill.Concat(BySharedSum).Append(ByOwn))
                Array.Clear(row);
            return this;
        }
    }
}
