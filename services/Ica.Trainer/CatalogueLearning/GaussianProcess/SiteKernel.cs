using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Ica.Core.Models;
using Ica.Core.Sites;
using Ica.Trainer.LinearAlgebra;
using static Ica.Trainer.CatalogueLearning.GaussianProcess.Hyperparameters;

namespace Ica.Trainer.CatalogueLearning.GaussianProcess;

/// <summary>The derivatives of the loss by each of a <see cref="SiteKernel"/>'s arrays.</summary>
internal sealed record KernelSlopes(
    double[] ByFill,
    double[] ByOwn,
    double[] ByShared,
    double[] ByWeight,
    double[] ByRelevance
);

/// <summary>
/// What one setting of the hyperparameters means, before any report: fills, kernel tables, site weights and relevance.
/// It also carries gradients back to that setting.
/// </summary>
/// <remarks>State 0 is the empty site. Its rows and columns in the tables stay 0, so loops start at state 1.</remarks>
internal sealed class SiteKernel
{
    /// <summary>The part of <see cref="NoiseShare"/> that no fit can remove.</summary>
    public const double LeastNoiseShare = 1e-8;

    // A site is given up if both its weight and its relevance are below these shares of the greatest.
    private const double IrrelevantWeightShare = 0.001;
    private const double IrrelevantRelevanceShare = 0.02;

    private readonly double[][] bandSharesByState;
    private readonly double[] sharedLots;

    /// <summary>The hyperparameters themselves, not their logarithms.</summary>
    private readonly double[] parameters;
    private readonly double[] bandWeights;

    /// <summary>The fills before they are raised to their power.</summary>
    private readonly double[] plainFills;

    /// <summary>The sum of the relevances before they are normalised.</summary>
    private readonly double relevanceTotal;

    /// <param name="sizes">The published size of each site.</param>
    /// <param name="spent">A kernel that is no longer needed, whose tables this one takes over.</param>
    public SiteKernel(Grouping grouping, double[] sizes, double[] logs, SiteKernel? spent)
    {
        bandSharesByState = grouping.Shares;
        sharedLots = grouping.SharedLots;
        parameters = Array.ConvertAll(logs, Math.Exp);
        var firstSite = FirstSite(bands: bandSharesByState[0].Length);

        bandWeights = Normalised(parameters[FirstBand..firstSite]);
        plainFills = [.. bandSharesByState.Select(shares => Rows.Dot(shares, bandWeights))];
        Fills = [.. plainFills.Select(fill => Math.Pow(Math.Min(1, fill), parameters[FillPower]))];

        Weights = Normalised([.. sizes.Select((size, site) => size * parameters[firstSite + site])]);
        double[] rawRelevance = [.. Weights.Select(weight => weight / (weight + Knee) + parameters[RelevanceFloor])];
        relevanceTotal = rawRelevance.Sum();
        Relevance = Normalised(rawRelevance);

        OwnTable = spent?.OwnTable ?? new double[sharedLots.Length];
        SharedTable = spent?.SharedTable ?? new double[sharedLots.Length];
        Tabulate();
    }

    /// <summary>How full each state leaves a site, from 0 to 1.</summary>
    public double[] Fills { get; }

    /// <summary>The covariance of two states of the same site, beyond what all sites share.</summary>
    public double[] OwnTable { get; }

    /// <summary>The covariance of two states of any two sites.</summary>
    public double[] SharedTable { get; }

    /// <summary>Each site's share of the bidder's value.</summary>
    public double[] Weights { get; }

    /// <summary>
    /// How much each site counts towards synergies: about equally, unless the bidder has no use for it.
    /// </summary>
    public double[] Relevance { get; }

    /// <summary>A report's noise variance, as a share of its additive variance.</summary>
    public double NoiseShare => parameters[Noise] + LeastNoiseShare;

    public Synergy Synergy =>
        field ??= new(
            parameters[Scale],
            parameters[Coverage],
            parameters[Pattern],
            parameters[ExtentRate],
            parameters[ClusterRate],
            parameters[PatternRate],
            parameters[CoverageRate]
        );

    /// <summary>The weight at which a site is half relevant.</summary>
    private double Knee => parameters[RelevanceKnee] / Weights.Length;

    public bool[] IrrelevantSites()
    {
        var leastWeight = IrrelevantWeightShare * Weights.Max();
        var leastRelevance = IrrelevantRelevanceShare * Relevance.Max();
        return [.. Weights.Zip(Relevance, (weight, relevance) => weight < leastWeight && relevance < leastRelevance)];
    }

    /// <summary>
    /// The chain rule from derivatives by this kernel's arrays to those by the logarithms, which it adds to the
    /// gradient. It overwrites the slopes.
    /// </summary>
    public void Backward(KernelSlopes slopes, Span<double> gradient)
    {
        BackwardThroughTables(slopes, gradient);
        BackwardThroughFills(slopes.ByFill, gradient);
        BackwardThroughRelevance(slopes.ByRelevance, slopes.ByWeight, gradient);
        BackwardThroughWeights(slopes.ByWeight, gradient);
    }

    private static double[] Normalised(double[] numbers)
    {
        var total = numbers.Sum();
        return Array.ConvertAll(numbers, number => number / total);
    }

    /// <summary>table[a, b] = sum over state kernels j of parameter[j] kernel[j](a, b), for both tables.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Tabulate()
    {
        var states = Fills.Length;
        Span<KernelTerm> terms = stackalloc KernelTerm[StateKernels.Count];
        for (var a = 1; a < states; a++)
        {
            for (var b = 1; b <= a; b++)
            {
                WriteTerms(a, b, terms);
                var own = 0.0;
                var shared = 0.0;
                for (var j = 0; j < terms.Length; j++)
                {
                    own += parameters[Own + j] * terms[j].Value;
                    shared += parameters[Shared + j] * terms[j].Value;
                }

                OwnTable[a * states + b] = own;
                OwnTable[b * states + a] = own;
                SharedTable[a * states + b] = shared;
                SharedTable[b * states + a] = shared;
            }
        }
    }

    /// <summary>The reverse of <see cref="Tabulate"/>, to the state kernels' weights and to the fills.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void BackwardThroughTables(KernelSlopes slopes, Span<double> gradient)
    {
        // Each pair of states is met in both orders.
        const double SharePerVisit = 0.5;

        var states = Fills.Length;
        var byOwn = slopes.ByOwn;
        var byShared = slopes.ByShared;
        var byFill = slopes.ByFill;
        Span<KernelTerm> terms = stackalloc KernelTerm[StateKernels.Count];
        for (var a = 1; a < states; a++)
        {
            for (var b = 1; b < states; b++)
            {
                var own = byOwn[a * states + b] + byOwn[b * states + a];
                var shared = byShared[a * states + b] + byShared[b * states + a];
                WriteTerms(a, b, terms);
                for (var j = 0; j < terms.Length; j++)
                {
                    gradient[Own + j] += SharePerVisit * own * parameters[Own + j] * terms[j].Value;
                    gradient[Shared + j] += SharePerVisit * shared * parameters[Shared + j] * terms[j].Value;
                    byFill[a] += (own * parameters[Own + j] + shared * parameters[Shared + j]) * terms[j].Slope;
                }
            }
        }
    }

    /// <summary>fill = plainFill^power, where plainFill = sum over bands of bandWeight * share.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void BackwardThroughFills(double[] byFill, Span<double> gradient)
    {
        for (var state = 1; state < Fills.Length; state++)
        {
            var byLogPlainFill = byFill[state] * Fills[state] * parameters[FillPower];
            gradient[FillPower] += byLogPlainFill * Math.Log(plainFills[state]);

            for (var band = 0; band < bandWeights.Length; band++)
            {
                var relativeShare = bandSharesByState[state][band] / plainFills[state];
                gradient[FirstBand + band] += byLogPlainFill * bandWeights[band] * (relativeShare - 1);
            }
        }
    }

    /// <summary>relevance = raw / sum(raw), where raw = weight / (weight + knee) + floor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void BackwardThroughRelevance(double[] byRelevance, double[] byWeight, Span<double> gradient)
    {
        var meanByRelevance = TensorPrimitives.Dot<double>(byRelevance, Relevance);
        for (var site = 0; site < Weights.Length; site++)
        {
            var byRaw = (byRelevance[site] - meanByRelevance) / relevanceTotal;
            var denominator = (Weights[site] + Knee) * (Weights[site] + Knee);
            gradient[RelevanceFloor] += byRaw * parameters[RelevanceFloor];
            gradient[RelevanceKnee] -= byRaw * Weights[site] * Knee / denominator;
            byWeight[site] += byRaw * Knee / denominator;
        }
    }

    /// <summary>weight = size * parameter / sum(size * parameter).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void BackwardThroughWeights(double[] byWeight, Span<double> gradient)
    {
        var firstSite = FirstSite(bandWeights.Length);
        var meanByWeight = TensorPrimitives.Dot<double>(byWeight, Weights);
        for (var site = 0; site < Weights.Length; site++)
            gradient[firstSite + site] += Weights[site] * (byWeight[site] - meanByWeight);
    }

    /// <summary>The state kernels for states a and b, in the order of their hyperparameters.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void WriteTerms(int a, int b, Span<KernelTerm> terms)
    {
        terms[0] = StateKernels.Proportional(Fills[a], Fills[b]);
        terms[1] = StateKernels.Incremental(Fills[a], Fills[b]);
        terms[2] = StateKernels.Curved(Fills[a], Fills[b]);
        terms[3] = StateKernels.ByBand(sharedLots[a * Fills.Length + b]);
        terms[4] = StateKernels.Exact(Fills[a], a == b);
    }
}
