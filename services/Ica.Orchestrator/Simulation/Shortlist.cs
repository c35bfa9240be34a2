using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Backends;
using Ica.Orchestrator.Messages;
using Ica.Orchestrator.Rules.Deposits;

namespace Ica.Orchestrator.Simulation;

/// <summary>
/// A bidder who thinks of only a few favourite bundles. The first is the one that it likes best, and the others are
/// its best at prices that it imagined before the sale. They depend on nothing that the mechanism does.
/// </summary>
internal sealed class Shortlist(Sale sale, int bidder, ValuationClient valuation)
{
    /// <summary>Imagined prices often lead to no bundle, or to a known one.</summary>
    private const int TriesPerFavourite = 4;

    private readonly int position = sale.Spec.Bidders[bidder].Simulated.Position;
    private readonly Deposit deposit = new(sale, bidder);
    private Bundle[]? favourites;

    /// <summary>
    /// The best of nothing, the suggestion, and what is on offer of each favourite, with its true value.
    /// </summary>
    public async Task<Report> ChooseAsync(Offer offer, double[] feltPrices)
    {
        favourites ??= await DrawFavouritesAsync();
        var parts = favourites.Prepend(offer.Suggestion).Select(bundle => PartOnOffer(bundle, offer));
        Bundle[] considered = [.. parts.Prepend(Bundle.Empty).Distinct().Where(sale.Limits[bidder].Allow)];

        var values = await valuation.ValuesAsync(considered.Select(bundle => new TrueValueQuery(position, bundle)));
        var smallestFirst = considered.Zip(values, (bundle, value) => new Report(bundle, value)).OrderBy(SizeOf);
        return smallestFirst.MaxBy(report => deposit.Capped(report.Value) - report.Bundle.Cost(feltPrices))!;

        static int SizeOf(Report report) => report.Bundle.Size;
    }

    private Bundle PartOnOffer(Bundle bundle, Offer offer)
    {
        var counts = new int[sale.Catalogue.Count];
        foreach (var (good, count) in bundle.Lots)
            counts[good] = Math.Min(count, offer.Available[good]);
        return Bundle.FromCounts(counts);
    }

    private async Task<Bundle[]> DrawFavouritesAsync()
    {
        var free = await valuation.DemandsAsync([DemandAt(new double[sale.Catalogue.Count])]);
        var best = free[0][0];
        if (best.Bundle.IsEmpty)
            return [];

        var wanted = sale.Spec.ConsideredBundles;
        var valuePerUnit = best.Value / best.Bundle.Size;
        var rng = Rng.For(sale.Seed, "favourites", bidder);
        var imagined = Enumerable.Range(0, TriesPerFavourite * (wanted - 1)).Select(_ => Imagine(valuePerUnit, rng));
        var demands = await valuation.DemandsAsync(imagined.Select(DemandAt));

        var bundles = demands.Select(demand => demand[0].Bundle).Prepend(best.Bundle);
        return [.. bundles.Where(bundle => !bundle.IsEmpty).Distinct().Take(wanted)];
    }

    /// <summary>
    /// Prices that scatter around a level, which is from a half to all of the bidder's value per unit.
    /// </summary>
    private double[] Imagine(double valuePerUnit, Rng rng)
    {
        var level = valuePerUnit * rng.Uniform(0.5, 1);
        return [.. sale.Catalogue.Goods.Select(_ => Math.Min(Limits.Amount, level * rng.Uniform(0, 2)))];
    }

    private TrueDemandQuery DemandAt(double[] prices) =>
        new(position, prices)
        {
            Available = Bundle.FromCounts(sale.Catalogue.Units),
            Limits = [.. sale.Spec.LimitsOf(bidder)],
        };
}
