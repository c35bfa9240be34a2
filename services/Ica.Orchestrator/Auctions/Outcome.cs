namespace Ica.Orchestrator.Auctions;

/// <summary>Who gets what: one bundle per bidder.</summary>
internal sealed record Allocation(IReadOnlyList<Bundle> Bundles)
{
    public Bundle this[int bidder] => Bundles[bidder];
}

/// <summary>The allocation and the payments, computed from reports alone: one award per bidder.</summary>
internal sealed record Outcome(IReadOnlyList<Award> Awards)
{
    /// <summary>The share of the total value by which floating-point sums may miss a payment.</summary>
    private const double RelativeNoise = 1e-12;

    public double Value => Awards.Sum(award => award.Value);

    public double Revenue => Awards.Sum(award => award.Payment);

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
