using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace Ica.Orchestrator.Mechanisms.Offers.Blocks;

/// <summary>
/// One bidder's values as a sum over blocks. Its choices give a belief for each block. Its bids then tie the blocks
/// together, since each is the sum of its holdings' values, plus a constant and an error.
/// </summary>
internal sealed class BlockModel
{
    /// <summary>
    /// The standard deviation of the constant, as a share of the bidder's best bid at the market prices.
    /// </summary>
    private const double ConstantSpread = 0.1;

    /// <summary>The latest bids matter most, and the work grows with the cube of their number.</summary>
    private const int MostBids = 120;

    // Jitter is variance added to the diagonal, as a share of the mean variance.
    private const double FirstJitter = 1e-8;
    private const double JitterGrowth = 100;

    /// <summary>The sizes of error that are tried, as shares of a bid's distance from the best one.</summary>
    private static readonly double[] Misfits = [0.003, 0.01, 0.03, 0.1, 0.3];

    private readonly BlockBelief[] beliefs;
    private readonly Report[] bids;
    private readonly int[][] holdingsOfBid;
    private readonly Fit? fit;

    public BlockModel(KnownBidder bidder, IReadOnlyList<BlockPrior> priors, Position position, double misjudgement)
    {
        beliefs = [.. priors.Select(prior => new BlockBelief(prior, bidder, misjudgement))];
        bids = [.. bidder.Bids.Skip(1).TakeLast(MostBids)];
        holdingsOfBid = [.. bids.Select(bid => priors.Select(prior => prior.Block.HoldingOf(bid.Bundle)).ToArray())];
        BestBid = bidder.BestBid(position.Prices, position.Market.Supply);
        if (bids.Length > 0)
            fit = LikeliestFit(position);
    }

    /// <summary>The bidder's best bid at the market prices. The model is meant for bundles near it.</summary>
    public Report BestBid { get; }

    /// <summary>
    /// How far the bids are from adding up over the blocks, as a share of their distance from the best.
    /// </summary>
    public double Misfit => fit?.Misfit ?? Misfits[^1];

    /// <summary>The logarithm of the chance of the bidder's choices under this model.</summary>
    public double LogEvidence => beliefs.Sum(belief => belief.LogEvidence);

    /// <summary>For each block, the expected value of each holding.</summary>
    public double[][] Mean => field ??= GivenBids([.. beliefs.Select(belief => belief.Mean.ToArray())], errors: null);

    /// <summary>
    /// Values that fit the answers too. A spread of 1 draws them from the posterior, and 0 gives the mean.
    /// </summary>
    public double[][] Sample(double spread, Rng random)
    {
        double[][] values = [.. beliefs.Select(belief => Draw(belief, spread, random))];
        return GivenBids(values, fit?.ErrorSpreads.Map(deviation => spread * deviation * random.Normal()));
    }

    private static double[] Draw(BlockBelief belief, double spread, Rng random)
    {
        var size = belief.Mean.Length;
        var covariance = Matrix<double>.Build.Dense(size, size, belief.Covariance);
        var normals = Vector<double>.Build.Dense(size, _ => spread * random.Normal());
        return [.. belief.Mean.Zip(Factor(covariance).Factor * normals, (mean, deviation) => mean + deviation)];
    }

    /// <summary>
    /// Rounding can leave a covariance just short of positive definite. Enough jitter always mends that.
    /// </summary>
    private static Cholesky<double> Factor(Matrix<double> covariance)
    {
        var meanVariance = Math.Abs(covariance.Trace()) / covariance.RowCount;
        for (var share = FirstJitter; ; share *= JitterGrowth)
        {
            try
            {
                var jitter = Matrix<double>.Build.DenseDiagonal(covariance.RowCount, share * meanVariance);
                return (covariance + jitter).Cholesky();
            }
            catch (ArgumentException) when (share < covariance.RowCount)
            {
                // The next try has more jitter.
            }
        }
    }

    private Fit LikeliestFit(Position position)
    {
        var unitValue = position.Market.UnitValue;
        var constantVariance = Math.Pow(ConstantSpread * Math.Max(BestBid.Value, unitValue), 2);
        var ofSums = Matrix<double>.Build.Dense(bids.Length, bids.Length, CovarianceOfSums) + constantVariance;
        var distances = Vector<double>.Build.Dense(bids.Length, bid =>
            double.Hypot(unitValue, DistanceOf(bid, position.Prices))
        );
        var residuals = Residuals([.. beliefs.Select(belief => belief.Mean)]);
        return Misfits.Select(FitWith).MinBy(candidate => candidate.Surprise)!;

        Fit FitWith(double misfit)
        {
            var errorSpreads = misfit * distances;
            var factor = Factor(ofSums + Matrix<double>.Build.DenseOfDiagonalVector(errorSpreads.PointwisePower(2)));
            var surprise = residuals * factor.Solve(residuals) + factor.DeterminantLn;
            return new Fit(misfit, errorSpreads, factor, surprise);
        }
    }

    private double CovarianceOfSums(int firstBid, int secondBid)
    {
        var sum = 0.0;
        for (var block = 0; block < beliefs.Length; block++)
        {
            var row = holdingsOfBid[firstBid][block] * beliefs[block].Mean.Length;
            sum += beliefs[block].Covariance[row + holdingsOfBid[secondBid][block]];
        }

        return sum;
    }

    /// <summary>The price of the units in which a bid differs from the best one.</summary>
    private double DistanceOf(int bid, double[] prices)
    {
        var difference = bids[bid].Bundle.ToCounts(prices.Length);
        BestBid.Bundle.AddTo(difference, -1);
        return difference.Zip(prices, (count, price) => Math.Abs(count) * price).Sum();
    }

    private Vector<double> Residuals(double[][] values)
    {
        return Vector<double>.Build.Dense(bids.Length, bid => bids[bid].Value - SumOf(bid));

        double SumOf(int bid) => holdingsOfBid[bid].Select((holding, block) => values[block][holding]).Sum();
    }

    /// <summary>
    /// Moves the values, along their covariance, until their sums agree with the bids (Matheron's rule).
    /// </summary>
    private double[][] GivenBids(double[][] values, Vector<double>? errors)
    {
        if (fit is null)
            return values;

        var residuals = Residuals(values);
        var weights = fit.Factor.Solve(errors is null ? residuals : residuals + errors);
        for (var block = 0; block < values.Length; block++)
        {
            var size = values[block].Length;
            for (var bid = 0; bid < bids.Length; bid++)
            {
                var row = beliefs[block].Covariance.AsSpan(holdingsOfBid[bid][block] * size, size);
                for (var holding = 0; holding < size; holding++)
                    values[block][holding] += weights[bid] * row[holding];
            }
        }

        return values;
    }

    /// <param name="Surprise">Minus twice the log likelihood of the bids, up to a constant.</param>
    private sealed record Fit(double Misfit, Vector<double> ErrorSpreads, Cholesky<double> Factor, double Surprise);
}
