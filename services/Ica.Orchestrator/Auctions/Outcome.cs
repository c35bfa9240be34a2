namespace Ica.Orchestrator.Auctions;

/// <summary>Who gets what: one bundle per bidder.</summary>
internal sealed record Allocation(IReadOnlyList<Bundle> Bundles)
{
    public Bundle this[int bidder] => Bundles[bidder];
}

/// <summary>How much a sale may still gain. Welfare counts an unsold unit at its reserve price.</summary>
/// <param name="Welfare">That of the best allocation of the bids that was found.</param>
/// <param name="WelfareBound">No allocation has more, if each bidder chose its best bundle in every offer.</param>
internal sealed record Standing(double Welfare, double? WelfareBound);

/// <summary>What an accepted allocation may lack. Totals count above the reserve prices.</summary>
internal sealed record Gap(double Total, double Bound, bool IsAllocationProven, bool ArePaymentsProven);

/// <summary>The allocation and the payments, computed from reports alone: one award per bidder.</summary>
internal sealed record Outcome(IReadOnlyList<Award> Awards)
{
    /// <summary>The share of the total value by which floating-point sums may miss a payment.</summary>
    private const double RelativeNoise = 1e-12;

    /// <summary>See <see cref="Standing.WelfareBound"/>.</summary>
    public double? WelfareBound { get; init; }

    /// <summary>Set only if the auctioneer accepted the best allocation found.</summary>
    public Gap? Gap { get; init; }

    public double Value => Awards.Sum(award => award.Value);

    public double Revenue => Awards.Sum(award => award.Payment);

    /// <summary>The winners' values, and the reserve prices of the unsold units.</summary>
    public double WelfareIn(Catalogue catalogue)
    {
        var reserves = catalogue.ReservePrices;
        var reserveOfSupply = Bundle.FromCounts(catalogue.Units).Cost(reserves);
        return Value + reserveOfSupply - Awards.Sum(award => award.Bundle.Cost(reserves));
    }

    /// <summary>The same outcome, with its floating-point payments in whole units and never above the bid.</summary>
    public Outcome RoundedTo(Currency currency)
    {
        var noise = RelativeNoise * Value;
        return this with { Awards = [.. Awards.Select(Rounded)] };

        Award Rounded(Award award) =>
            award with
            {
                Payment = Math.Min(award.Value, currency.Round(award.Payment, noise)),
            };
    }
}
