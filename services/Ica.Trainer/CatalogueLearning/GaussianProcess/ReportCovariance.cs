using System.Runtime.CompilerServices;
using Ica.Core.Models;
using Ica.Core.Sites;
using static Ica.Trainer.LinearAlgebra.Rows;

namespace Ica.Trainer.CatalogueLearning.GaussianProcess;

/// <summary>
/// The covariance of each pair of reports, without noise: an additive part A times a synergy factor M, as in
/// <see cref="SiteModel"/>. Its intermediate results are kept for <see cref="CovarianceGradient"/>.
/// </summary>
/// <remarks>Matrices over reports hold their lower triangle only: row r has the reports k up to r.</remarks>
internal sealed class ReportCovariance
{
    private readonly SiteLayout layout;
    private readonly double[] additive;
    private readonly double[] distances;

    public ReportCovariance(Grouping grouping, Bundle[] bundles)
    {
        layout = grouping.Layout;
        ReportCount = bundles.Length;
        SiteCount = layout.Sites.Length;
        StateCount = grouping.Shares.Length;

        int[][] statesByReport = [.. bundles.Select(layout.States)];
        States = [.. Enumerable.Range(0, SiteCount).Select(site => Array.ConvertAll(statesByReport, row => row[site]))];
        EmptySites = [.. statesByReport.Select(states => states.AsSpan().Count(0))];

        Fills = Zeros(SiteCount, ReportCount);
        StateWeights = Zeros(StateCount, ReportCount);
        SharedSums = Zeros(StateCount, ReportCount);
        ClusterMass = Zeros(ReportCount, SiteCount);
        Extents = new double[ReportCount];
        Clusterings = new double[ReportCount];
        Premiums = new double[ReportCount];

        additive = new double[ReportCount * ReportCount];
        distances = new double[ReportCount * ReportCount];
        Matrix = new double[ReportCount * ReportCount];
    }

    public int ReportCount { get; }

    public int SiteCount { get; }

    public int StateCount { get; }

    /// <summary>By site and report: the site's state.</summary>
    public int[][] States { get; }

    /// <summary>By site and report: the fill of that state.</summary>
    public double[][] Fills { get; }

    /// <summary>By state and report: the weight of the report's sites that are in the state.</summary>
    public double[][] StateWeights { get; }

    /// <summary>By state and report: the shared kernel between the state and the whole report.</summary>
    public double[][] SharedSums { get; }

    /// <summary>By report and site: the mass of the site's cluster. A site's mass is relevance times fill.</summary>
    public double[][] ClusterMass { get; }

    /// <summary>By report: the number of sites of which it holds nothing.</summary>
    public int[] EmptySites { get; }

    /// <summary>By report: the mass of all sites.</summary>
    public double[] Extents { get; }

    /// <summary>By report: how connected that mass is.</summary>
    public double[] Clusterings { get; }

    /// <summary>By report: the premium for leaving few sites empty.</summary>
    public double[] Premiums { get; }

    /// <summary>A M, row after row.</summary>
    public double[] Matrix { get; }

    public Span<double> AdditiveRow(int report) => additive.AsSpan(report * ReportCount, report + 1);

    public Span<double> DistanceRow(int report) => distances.AsSpan(report * ReportCount, report + 1);

    public double AdditiveVariance(int report) => additive[report * ReportCount + report];

    public void Compute(SiteKernel kernel, bool[] irrelevant, CancellationToken cancel)
    {
        DescribeReports(kernel, irrelevant);
        SumSharedKernel(kernel);

        for (var report = 0; report < ReportCount; report++)
        {
            cancel.ThrowIfCancellationRequested();
            WriteDistances(report, kernel);
            WriteAdditive(report, kernel);
            WriteCovariances(report, kernel.Synergy);
        }
    }

    /// <summary>Each report on its own: its fills, the weight in each state, and what synergies depend on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DescribeReports(SiteKernel kernel, bool[] irrelevant)
    {
        var synergy = kernel.Synergy;
        var clusteringMass = new double[SiteCount];
        var queue = new int[SiteCount];
        Clear(StateWeights);

        for (var r = 0; r < ReportCount; r++)
        {
            var extent = 0.0;
            for (var site = 0; site < clusteringMass.Length; site++)
            {
                var state = States[site][r];
                var fill = kernel.Fills[state];
                Fills[site][r] = fill;
                StateWeights[state][r] += kernel.Weights[site];

                var mass = kernel.Relevance[site] * fill;
                extent += mass;
                clusteringMass[site] = irrelevant[site] ? 0 : mass;
            }

            Extents[r] = extent;
            Clusterings[r] = layout.Clustering(clusteringMass, ClusterMass[r], queue);
            Premiums[r] = synergy.Coverage * Math.Exp(-synergy.CoverageRate * EmptySites[r]);
        }
    }

    /// <summary>SharedSums[a, r] = sum over states b of shared(a, b) StateWeights[b, r].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumSharedKernel(SiteKernel kernel)
    {
        var states = StateCount;
        Clear(SharedSums);
        for (var a = 1; a < states; a++)
        {
            for (var b = 1; b < states; b++)
                AddScaled(SharedSums[a], kernel.SharedTable[a * states + b], StateWeights[b]);
        }
    }

    /// <summary>distance[r, k] = sum over sites of relevance (fill[r] - fill[k])^2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteDistances(int r, SiteKernel kernel)
    {
        var row = DistanceRow(r);
        row.Clear();
        for (var site = 0; site < Fills.Length; site++)
            AddSquaredDistance(row, kernel.Relevance[site], Fills[site][r], Fills[site]);
    }

    /// <summary>
    /// A[r, k] = sum over sites of weight^2 own(state[r], state[k]) + sum over states a of StateWeights[a, r]
    /// SharedSums[a, k].
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteAdditive(int r, SiteKernel kernel)
    {
        var row = AdditiveRow(r);
        row.Clear();

        for (var site = 0; site < States.Length; site++)
        {
            var states = States[site];
            if (states[r] == 0)
                continue;

            var squaredWeight = kernel.Weights[site] * kernel.Weights[site];
            var own = kernel.OwnTable.AsSpan(states[r] * StateCount, StateCount);
            for (var k = 0; k < row.Length; k++)
                row[k] += squaredWeight * own[states[k]];
        }

        for (var state = 1; state < StateCount; state++)
        {
            if (StateWeights[state][r] != 0)
                AddScaled(row, StateWeights[state][r], SharedSums[state]);
        }
    }

    /// <summary>Matrix[r, k] = A[r, k] M[r, k], where M = 1 + scale + premium + pattern.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteCovariances(int r, Synergy synergy)
    {
        var additiveRow = AdditiveRow(r);
        var distanceRow = DistanceRow(r);
        var row = Matrix.AsSpan(r * ReportCount, r + 1);
        for (var k = 0; k < row.Length; k++)
        {
            var extentGap = Extents[r] - Extents[k];
            var clusteringGap = Clusterings[r] - Clusterings[k];
            var extentTerm = synergy.ExtentRate * extentGap * extentGap;
            var clusteringTerm = synergy.ClusterRate * clusteringGap * clusteringGap;

            var scale = synergy.Scale / (1 + extentTerm + clusteringTerm);
            var premium = double.MinNative(Premiums[r], Premiums[k]);
            var pattern = synergy.Pattern / (1 + synergy.PatternRate * distanceRow[k]);
            row[k] = additiveRow[k] * (1 + scale + premium + pattern);
        }
    }
}
