using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using MathNet.Numerics;

namespace Ica.Orchestrator.Mechanisms.Offers.Blocks;

/// <summary>
/// One bidder's values for a block's holdings, given its choices. If its values add up over blocks, each choice says
/// that the chosen holding had more surplus than every other one on offer. Each such inequality updates a Gaussian
/// belief to the same mean and variance (assumed density filtering).
/// </summary>
internal sealed class BlockBelief
{
    /// <summary>The chance that an inequality is simply wrong.</summary>
    private const double SlipChance = 0.002;

    /// <summary>An inequality that holds by this many standard deviations teaches nothing.</summary>
    private const double SureDeviations = 3;

    private readonly Block block;

    /// <param name="misjudgement">The standard deviation of the bidder's error, as a share of a price.</param>
    public BlockBelief(BlockPrior prior, KnownBidder bidder, double misjudgement)
    {
        block = prior.Block;
        Mean = [.. prior.Mean];
        Covariance = [.. prior.Covariance];

        // The latest choices say most, and after them many earlier ones need no update.
        var direction = new double[block.Size];
        foreach (var choice in Enumerable.Reverse(bidder.Choices))
            Learn(choice, misjudgement, direction);
    }

    public double[] Mean { get; }

    /// <summary>Row after row.</summary>
    public double[] Covariance { get; }

    /// <summary>The logarithm of the chance of the bidder's choices, if its values add up over this block.</summary>
    public double LogEvidence { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Learn(NetChoice choice, double misjudgement, double[] direction)
    {
        var size = block.Size;
        var chosen = block.HoldingOf(choice.Chosen);
        var costs = block.Costs(choice.Prices);
        for (var other = 0; other < size; other++)
        {
            if (other == chosen || !block.FitsIn(other, choice.Available))
                continue;

            var advantage = Mean[chosen] - costs[chosen] - (Mean[other] - costs[other]);
            var ownVariance = Covariance[chosen * size + chosen] + Covariance[other * size + other];
            var errorVariance = misjudgement * misjudgement * block.SquaredDistance(chosen, other);
            var variance = ownVariance - 2 * Covariance[chosen * size + other] + errorVariance;
            var deviation = Math.Sqrt(Math.Max(variance, errorVariance));
            if (advantage > SureDeviations * deviation)
                continue;

            for (var holding = 0; holding < size; holding++)
                direction[holding] =
                    (Covariance[chosen * size + holding] - Covariance[other * size + holding]) / deviation;
            Update(direction, advantage / deviation);
        }
    }

    /// <summary>
    /// With z the advantage in standard deviations, Z its chance to be positive and r = Z'(z) / Z, the mean moves by
    /// r d and the covariance by -r (r + z) d d', where d is the direction.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Update(double[] direction, double z)
    {
        const double Trust = 1 - 2 * SlipChance;
        var chance = SlipChance + Trust * SpecialFunctions.Erfc(-z / Constants.Sqrt2) / 2;
        var ratio = Trust * Math.Exp(-z * z / 2) / Constants.Sqrt2Pi / chance;
        var shrinkage = Math.Max(0, ratio * (ratio + z));
        LogEvidence += Math.Log(chance);

        var size = direction.Length;
        for (var holding = 0; holding < size; holding++)
        {
            Mean[holding] += ratio * direction[holding];
            var row = Covariance.AsSpan(holding * size, size);
            TensorPrimitives.MultiplyAdd(direction, -shrinkage * direction[holding], row, row);
        }
    }
}
