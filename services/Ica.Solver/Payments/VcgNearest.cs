using Ica.Solver.Bids;

namespace Ica.Solver.Payments;

/// <summary>
/// Core payments by constraint generation (Day and Raghavan 2007; Day and Cramton 2012). The unknowns are the winners'
/// extras over VCG. Bids count net of reserve prices throughout, so the seller's reserves are in every coalition.
/// This is in floating point, for rounded bids.
/// </summary>
internal sealed class VcgNearest(Market market, Problem problem, Award[] awards, double[] vcg)
{
    private readonly int[] winners = [.. problem.Economy.Where(i => !awards[i].Bundle.IsEmpty)];

    /// <summary>Null if time ran out.</summary>
    public double[]? Payments(RoundedScale scale, OfferSearch findOffer, Budget budget)
    {
        double[] payments = [.. vcg];
        double[] mostExtras = [.. winners.Select(i => awards[i].Value - vcg[i])];
        var roundingError = scale.Step * (2 + winners.Length);
        var constraints = new List<Inequality>();
        while (true)
        {
            var revenue = scale.Steps(NetRevenue(payments) + roundingError) + 1;
            var offer = findOffer(new(i => scale.Steps(awards[i].Value - payments[i]), Denominator: 1, revenue));
            if (offer is null)
                return null;

            var shortfall = scale.ToMoney(offer.Amount) - NetRevenue(payments);
            var constraint = Outbid(offer, shortfall, payments);

            // A coalition that comes again is short only by rounding.
            var isRepeat = constraints.Any(known => known.Weights.SequenceEqual(constraint.Weights));
            if (shortfall <= roundingError || isRepeat)
                return payments;

            constraints.Add(constraint);
            var extras = LeastExtras.Find(constraints, mostExtras, budget);
            foreach (var (i, extra) in winners.Zip(extras))
                payments[i] = Math.Clamp(vcg[i] + extra, vcg[i], awards[i].Value);
        }
    }

    private double NetRevenue(double[] payments) =>
        winners.Sum(i => payments[i] - market.ReservePrice(awards[i].Bundle));

    /// <summary>The winners outside the coalition must together raise their extras by the shortfall.</summary>
    private Inequality Outbid(CoalitionOffer offer, double shortfall, double[] payments)
    {
        double[] isOutsider = [.. winners.Select(i => offer.Members.Contains(i) ? 0.0 : 1.0)];
        var extrasOfOutsiders = winners.Select((i, k) => isOutsider[k] * (payments[i] - vcg[i])).Sum();
        return new(isOutsider, shortfall + extrasOfOutsiders);
    }
}
