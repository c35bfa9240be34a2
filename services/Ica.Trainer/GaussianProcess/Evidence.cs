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
    private readonly double[] sharedLots;
    private readonly int[][] states;
    private readonly int[] emptySites;
    private readonly int n;
    private readonly double[] additive;
    private readonly double[] distance;
    private readonly double[] covariance;
    private readonly double[] inverse;
    private readonly double[][] fills;
    private readonly double[][] sharedRows;
    private readonly double[][] clusterMass;
    private readonly double[] extents;
    private readonly double[] clusterings;
    private readonly double[] premiums;

    public Evidence(Grouping grouping, double[] sizes, Bundle[] bundles, double[] targets)
    {
        (this.grouping, this.sizes, this.targets, n, Factor, Irrelevant) = (grouping, sizes, targets, bundles.Length, new(bundles.Length), new bool[sizes.Length]);
        sharedLots = [.. grouping.Shares.SelectMany(a => grouping.Shares.Select(b => a.Zip(b, Math.Min).Average()))];
        int[][] byReport = [.. bundles.Select(grouping.Layout.States)];
        (states, emptySites) = ([.. sizes.Select((_, c) => byReport.Select(report => report[c]).ToArray())], [.. byReport.Select(report => report.AsSpan().Count(0))]);
        (additive, distance, covariance, inverse) = (new double[n * n], new double[n * n], new double[n * n], new double[n * n]);
        (fills, sharedRows, clusterMass) = (Matrix(sizes.Length, n), Matrix(n, grouping.Shares.Length), Matrix(n, sizes.Length));
        (extents, clusterings, premiums, NoiseVariances, Solution) = (new double[n], new double[n], new double[n], new double[n], new double[n]);
    }

    /// <summary>The sites that join no cluster. Held fixed during a fit, which keeps the objective smooth.</summary>
    public bool[] Irrelevant { get; set; }

    /// <summary>Variance added to every report, to be raised if the covariance cannot be factored.</summary>
    public double Jitter { get; set; } = 1e-9;

    // The rest describe the latest evaluation.
    public SiteKernel Kernel { get; private set; } = null!;

    public Cholesky Factor { get; }

    public double[] NoiseVariances { get; }

    /// <summary>The inverse covariance times the targets.</summary>
    public double[] Solution { get; }

    /// <summary>Infinite where the covariance cannot be factored.</summary>
    public double Evaluate(double[] logs, double[] gradient, CancellationToken cancel)
    {
        if (logs.Any(log => !(Math.Abs(log) <= Hyperparameters.Range))) return double.PositiveInfinity;
        Kernel = new(grouping, sharedLots, sizes, logs);
        Describe();
        Cover(cancel);
        if (!Factor.TryFactor(covariance, NoiseVariances, cancel)) return double.PositiveInfinity;
        targets.CopyTo(Solution, 0);
        Factor.Solve(Solution);
        Factor.Invert(inverse, cancel);
        Array.Clear(gradient);
        Differentiate(gradient, cancel);
        var value = 0.5 * (Dot(targets, Solution) + Factor.LogDeterminant()) + Penalty(logs, grouping.Shares[0].Length, gradient);
        return double.IsFinite(value) && gradient.All(double.IsFinite) ? value : double.PositiveInfinity;
    }

    private static double[][] Matrix(int rows, int columns) => [.. Enumerable.Range(0, rows).Select(_ => new double[columns])];

    /// <summary>Each report on its own: its footprint, and its shared kernel with every state.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Describe()
    {
        var (kernel, synergy, size, mass, queue) = (Kernel, Kernel.Synergy, grouping.Shares.Length, new double[sizes.Length], new int[sizes.Length]);
        for (var r = 0; r < n; r++)
        {
            Array.Clear(sharedRows[r]);
            extents[r] = 0;
            for (var c = 0; c < mass.Length; c++)
            {
                var state = states[c][r];
                extents[r] += mass[c] = kernel.Relevance[c] * (fills[c][r] = kernel.Fills[state]);
                if (Irrelevant[c]) mass[c] = 0;
                if (state != 0) AddScaled(sharedRows[r], kernel.Weights[c], kernel.SharedTable.AsSpan(state * size));
            }

            clusterings[r] = grouping.Layout.Clustering(mass, clusterMass[r], queue);
            premiums[r] = synergy.Coverage * Math.Exp(-synergy.CoverageRate * emptySites[r]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Cover(CancellationToken cancel)
    {
        var (kernel, synergy, size) = (Kernel, Kernel.Synergy, grouping.Shares.Length);
        var byState = new double[size];
        for (var r = 0; r < n; r++)
        {
            cancel.ThrowIfCancellationRequested();
            Span<double> a = additive.AsSpan(r * n, r + 1), w = distance.AsSpan(r * n, r + 1);
            a.Clear();
            w.Clear();
            for (var c = 0; c < states.Length; c++)
            {
                var (column, weight) = (states[c], kernel.Weights[c]);
                Array.Clear(byState);
                AddScaled(byState, weight, sharedRows[r]);
                if (column[r] != 0) AddScaled(byState, weight * weight, kernel.OwnTable.AsSpan(column[r] * size));
                for (var k = 0; k < a.Length; k++) a[k] += byState[column[k]];
                AddSquaredDistance(w, kernel.Relevance[c], fills[c][r], fills[c]);
            }

            for (var k = 0; k < a.Length; k++)
            {
                var (du, dp) = (extents[r] - extents[k], clusterings[r] - clusterings[k]);
                covariance[r * n + k] = a[k] * (1 + synergy.Scale / (1 + synergy.ExtentRate * du * du + synergy.ClusterRate * dp * dp)
                    + double.MinNative(premiums[r], premiums[k]) + synergy.Pattern / (1 + synergy.PatternRate * w[k]));
            }

            NoiseVariances[r] = kernel.NoiseShare * a[r] + Jitter;
        }
    }

    /// <summary>Reverse mode, from the derivative by the covariance: (inverse - solution solution') / 2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Differentiate(Span<double> gradient, CancellationToken cancel)
    {
        var (kernel, synergy, size, sites) = (Kernel, Kernel.Synergy, grouping.Shares.Length, sizes.Length);
        double[] byFill = new double[size], byOwn = new double[size * size], byShared = new double[size * size], byWeight = new double[sites], byRelevance = new double[sites];
        double[] byExtent = new double[n], byClustering = new double[n], byAdditive = new double[n], byDistance = new double[n], byState = new double[size], byRow = new double[size];
        var bySiteFill = Matrix(sites, n);
        for (var r = 0; r < n; r++)
        {
            cancel.ThrowIfCancellationRequested();
            for (var k = 0; k <= r; k++)
            {
                var (g, a, w) = ((inverse[r * n + k] - Solution[r] * Solution[k]) * (k == r ? 0.5 : 1), additive[r * n + k], distance[r * n + k]);
                var (du, dp, premium) = (extents[r] - extents[k], clusterings[r] - clusterings[k], double.MinNative(premiums[r], premiums[k]));
                var (near, alike) = (1 / (1 + synergy.ExtentRate * du * du + synergy.ClusterRate * dp * dp), 1 / (1 + synergy.PatternRate * w));
                var (scale, pattern) = (g * a * synergy.Scale * near, g * a * synergy.Pattern * alike);
                var (byDu, byDp) = (-scale * near * synergy.ExtentRate * du, -scale * near * synergy.ClusterRate * dp);
                byAdditive[k] = g * (1 + synergy.Scale * near + premium + synergy.Pattern * alike + (k == r ? kernel.NoiseShare : 0));
                byDistance[k] = -pattern * alike * synergy.PatternRate;
                gradient[Scale] += scale;
                gradient[ExtentRate] += byDu * du;
                gradient[ClusterRate] += byDp * dp;
                gradient[Coverage] += g * a * premium;
                gradient[CoverageRate] -= g * a * premium * synergy.CoverageRate * Math.Max(emptySites[r], emptySites[k]);
                gradient[Pattern] += pattern;
                gradient[PatternRate] += byDistance[k] * w;
                if (k == r) gradient[Noise] += g * a * (kernel.NoiseShare - 1e-8);
                else (byExtent[r], byExtent[k], byClustering[r], byClustering[k]) = (byExtent[r] + 2 * byDu, byExtent[k] - 2 * byDu, byClustering[r] + 2 * byDp, byClustering[k] - 2 * byDp);
            }

            Array.Clear(byRow);
            for (var c = 0; c < sites; c++)
            {
                var (column, weight) = (states[c], kernel.Weights[c]);
                Array.Clear(byState);
                for (var k = 0; k <= r; k++) byState[column[k]] += byAdditive[k];
                byWeight[c] += Dot(byState, sharedRows[r]) + (column[r] == 0 ? 0 : 2 * weight * Dot(byState, kernel.OwnTable.AsSpan(column[r] * size)));
                if (column[r] != 0) AddScaled(byOwn.AsSpan(column[r] * size, size), weight * weight, byState);
                AddScaled(byRow, weight, byState);

                var (first, second) = DifferentiateSquaredDistance(byDistance.AsSpan(0, r), kernel.Relevance[c], fills[c][r], fills[c], bySiteFill[c]);
                bySiteFill[c][r] += 2 * kernel.Relevance[c] * first;
                byRelevance[c] += second;
            }

            for (var c = 0; c < sites; c++)
            {
                if (states[c][r] == 0) continue;
                byWeight[c] += Dot(byRow, kernel.SharedTable.AsSpan(states[c][r] * size));
                AddScaled(byShared.AsSpan(states[c][r] * size, size), kernel.Weights[c], byRow);
            }
        }

        for (var c = 0; c < sites; c++)
        {
            for (var r = 0; r < n; r++)
            {
                var byMass = byExtent[r] + 2 * byClustering[r] * clusterMass[r][c];
                byRelevance[c] += byMass * fills[c][r];
                byFill[states[c][r]] += bySiteFill[c][r] + byMass * kernel.Relevance[c];
            }
        }

        kernel.Backward(byFill, byOwn, byShared, byWeight, byRelevance, gradient);
    }
}
