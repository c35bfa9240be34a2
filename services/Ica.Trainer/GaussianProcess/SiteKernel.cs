using System.Runtime.CompilerServices;
using Ica.Core.Models;
using Ica.Core.Sites;
using static Ica.Trainer.GaussianProcess.Hyperparameters;

namespace Ica.Trainer.GaussianProcess;

/// <summary>What one setting of the hyperparameters means, before any report: fills, kernel tables, site weights and relevance. It also carries gradients back to that setting.</summary>
internal sealed class SiteKernel
{
    private readonly double[][] shares;
    private readonly double[] sharedLots;
    private readonly double[] values;
    private readonly double[] bandWeights;
    private readonly double[] plainFills;
    private readonly double relevanceTotal;

    /// <param name="sizes">The published size of each site.</param>
    /// <param name="spent">A kernel that is no longer needed, whose tables this one takes over.</param>
    public SiteKernel(Grouping grouping, double[] sizes, ReadOnlySpan<double> logs, SiteKernel? spent)
    {
        (shares, sharedLots, values) = (
            grouping.Shares,
            grouping.SharedLots,
            Array.ConvertAll(logs.ToArray(), Math.Exp)
        );
        var bands = shares[0].Length;
        bandWeights = Normalised(values[Bands..(Bands + bands)], out _);
        plainFills = [.. shares.Select(held => Rows.Dot(held, bandWeights))];
        Fills = [.. plainFills.Select(fill => Math.Pow(Math.Min(1, fill), values[FillPower]))];
        Weights = Normalised([.. sizes.Select((size, c) => size * values[Bands + bands + c])], out _);
        Relevance = Normalised(
            [.. Weights.Select(weight => weight / (weight + Knee) + values[RelevanceFloor])],
            out relevanceTotal
        );
        (OwnTable, SharedTable) = (
            spent?.OwnTable ?? new double[sharedLots.Length],
            spent?.SharedTable ?? new double[sharedLots.Length]
        );
        Tabulate();
    }

    public double[] Fills { get; }

    public double[] OwnTable { get; }

    public double[] SharedTable { get; }

    /// <summary>Each site's share of the bidder's value.</summary>
    public double[] Weights { get; }

    /// <summary>How much each site counts towards synergies: about equally, unless the bidder has no use for it.</summary>
    public double[] Relevance { get; }

    public double NoiseShare => values[Noise] + 1e-8;

    public Synergy Synergy =>
        new(
            values[Scale],
            values[Coverage],
            values[Pattern],
            values[ExtentRate],
            values[ClusterRate],
            values[PatternRate],
            values[CoverageRate]
        );

    private double Knee => values[RelevanceKnee] / Weights.Length;

    public bool[] Irrelevant()
    {
        var (heaviest, foremost) = (Weights.Max(), Relevance.Max());
        return
        [
            .. Weights.Zip(Relevance, (weight, relevance) => weight < 0.001 * heaviest && relevance < 0.02 * foremost),
        ];
    }

    /// <summary>The chain rule from derivatives by these quantities to derivatives by the logarithms. It overwrites its inputs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Backward(
        double[] byFill,
        double[] byOwn,
        double[] byShared,
        double[] byWeight,
        double[] byRelevance,
        Span<double> gradient
    )
    {
        var (states, bands) = (Fills.Length, bandWeights.Length);
        Span<(double Value, double Slope)> terms = stackalloc (double, double)[StateKernels.Count];
        for (var a = 1; a < states; a++)
        {
            for (var b = 1; b < states; b++)
            {
                var (own, shared) = (
                    byOwn[a * states + b] + byOwn[b * states + a],
                    byShared[a * states + b] + byShared[b * states + a]
                );
                Terms(a, b, terms);
                for (var j = 0; j < terms.Length; j++)
                {
                    gradient[Own + j] += 0.5 * own * values[Own + j] * terms[j].Value;
                    gradient[Shared + j] += 0.5 * shared * values[Shared + j] * terms[j].Value;
                    byFill[a] += (own * values[Own + j] + shared * values[Shared + j]) * terms[j].Slope;
                }
            }

            var byLogFill = byFill[a] * Fills[a] * values[FillPower];
            gradient[FillPower] += byLogFill * Math.Log(plainFills[a]);
            for (var b = 0; b < bands; b++)
                gradient[Bands + b] += byLogFill * bandWeights[b] * (shares[a][b] / plainFills[a] - 1);
        }

        var meanByRelevance = System.Numerics.Tensors.TensorPrimitives.Dot<double>(byRelevance, Relevance);
        for (var c = 0; c < Weights.Length; c++)
        {
            var (byRaw, square) = (
                (byRelevance[c] - meanByRelevance) / relevanceTotal,
                (Weights[c] + Knee) * (Weights[c] + Knee)
            );
            gradient[RelevanceFloor] += byRaw * values[RelevanceFloor];
            gradient[RelevanceKnee] -= byRaw * Weights[c] * Knee / square;
            byWeight[c] += byRaw * Knee / square;
        }

        var meanByWeight = System.Numerics.Tensors.TensorPrimitives.Dot<double>(byWeight, Weights);
        for (var c = 0; c < Weights.Length; c++)
            gradient[Bands + bands + c] += Weights[c] * (byWeight[c] - meanByWeight);
    }

    private static double[] Normalised(double[] numbers, out double total)
    {
        var sum = total = numbers.Sum();
        return Array.ConvertAll(numbers, number => number / sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Tabulate()
    {
        var states = Fills.Length;
        Span<(double Value, double Slope)> terms = stackalloc (double, double)[StateKernels.Count];
        for (var a = 1; a < states; a++)
        {
            for (var b = 1; b <= a; b++)
            {
                double own = 0,
                    shared = 0;
                Terms(a, b, terms);
                for (var j = 0; j < terms.Length; j++)
                    (own, shared) = (
                        own + values[Own + j] * terms[j].Value,
                        shared + values[Shared + j] * terms[j].Value
                    );
                (
                    OwnTable[a * states + b],
                    OwnTable[b * states + a],
                    SharedTable[a * states + b],
                    SharedTable[b * states + a]
                ) = (own, own, shared, shared);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Terms(int a, int b, Span<(double Value, double Slope)> terms)
    {
        terms[0] = StateKernels.Proportional(Fills[a], Fills[b]);
        terms[1] = StateKernels.Incremental(Fills[a], Fills[b]);
        terms[2] = StateKernels.Curved(Fills[a], Fills[b]);
        terms[3] = StateKernels.ByBand(sharedLots[a * Fills.Length + b]);
        terms[4] = StateKernels.Exact(Fills[a], a == b);
    }
}
