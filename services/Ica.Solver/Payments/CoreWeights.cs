using System.Numerics;

namespace Ica.Solver.Payments;

/// <summary>
/// The proportions in which winners share what the core asks above VCG: the w of the distance, which is the sum of
/// (payment - VCG)^2 / w. Stored auctions are audited by this rule, so it must not change.
/// </summary>
internal static class CoreWeights
{
    /// <summary>One whole number above 0 per winner.</summary>
    public static BigInteger[] Of(V1.PaymentRule rule, Marginals marginals, Catalogue catalogue)
    {
        BigInteger[] equalWeights = [.. marginals.Winners.Select(_ => BigInteger.One)];
        if (rule != V1.PaymentRule.VcgNearestWeighted)
            return equalWeights;

        var prices = PublishedPrices(catalogue);
        ExactAmount[] costs = [.. marginals.Winners.Select(i => ExactAmount.Cost(marginals.Main.Bundles[i], prices))];
        var positiveCosts = Array.FindAll(costs, cost => !cost.Digits.IsZero);
        if (positiveCosts.Length == 0)
            return equalWeights;

        // A weight of 0 would leave the distance undefined.
        var cheapest = positiveCosts.Min();
        return InLowestTerms([.. costs.Select(cost => cost.Digits.IsZero ? cheapest : cost)]);
    }

    /// <summary>A purchase has ceiling prices in place of reserve prices.</summary>
    private static double[] PublishedPrices(Catalogue catalogue)
    {
        var hasReserves = catalogue.ReservePrices.Any(price => price > 0);
        return hasReserves ? catalogue.ReservePrices : [.. catalogue.Goods.Select(good => good.CeilingPrice ?? 0)];
    }

    private static BigInteger[] InLowestTerms(ExactAmount[] amounts)
    {
        var finest = amounts.Min(amount => amount.Exponent);
        var wholeNumbers = Array.ConvertAll(amounts, amount => amount.DigitsAt(finest));
        var common = wholeNumbers.Aggregate(BigInteger.GreatestCommonDivisor);
        return Array.ConvertAll(wholeNumbers, number => number / common);
    }
}
