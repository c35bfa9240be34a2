namespace Ica.Orchestrator.Simulation;

/// <summary>How what one simulated bidder says departs from the truth: by noise, and by its misreport.</summary>
internal sealed class Distortion(V1.AuctionSpec spec, int bidder)
{
    /// <summary>A factor of 0 would make every price infinite.</summary>
    private const double SmallestFactor = 1e-9;

    private readonly V1.Misreport? misreport = spec.Misreport?.Bidder == bidder ? spec.Misreport : null;

    /// <summary>The same bundle always gets the same error.</summary>
    public double StatedValue(Bundle bundle, double trueValue) => trueValue * Factor(bundle.GetHashCode());

    /// <summary>Demand with values times f is true demand at prices divided by f.</summary>
    public double[] FeltPrices(double[] prices, int round)
    {
        return [.. prices.Select(Felt)];

        double Felt(double price, int good) =>
            Math.Min(Limits.Amount, price / Math.Max(SmallestFactor, Factor(round, good)));
    }

    /// <summary>The prices as the bidder takes them in. Each price of each query gets its own error.</summary>
    public double[] JudgedPrices(double[] prices, int queryId)
    {
        if (spec.PriceNoise == 0)
            return prices;

        var rng = Rng.For(spec.Seed, "prices", bidder, queryId);
        return [.. prices.Select(price => price * Math.Max(0, 1 + spec.PriceNoise * rng.Normal()))];
    }

    /// <summary>The factor between what the bidder says and the truth, in answer to one question.</summary>
    private double Factor(params ReadOnlySpan<int> question)
    {
        if (spec.Noise == 0 && misreport is null)
            return 1;

        var rng = Rng.For(spec.Seed, "answer", [bidder, .. question]);
        var noise = Math.Max(0, 1 + spec.Noise * rng.Normal());
        var lie = misreport switch
        {
            null => 1,
            { Random: true } => rng.Uniform(0, 2),
            _ => misreport.Factor,
        };
        return noise * lie;
    }
}
