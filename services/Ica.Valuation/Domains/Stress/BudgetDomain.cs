namespace Ica.Valuation.Domains.Stress;

/// <summary>Item values add up, but only to the bidder's budget.</summary>
internal static class BudgetDomain
{
    private static readonly UniformRange ItemValue = new(0, 20);
    private static readonly UniformRange BudgetSize = new(20, 60);

    public static World Draw(long seed, BidderMix mix) =>
        StressWorld.Draw(StressWorld.PlainItems, seed, mix, DrawBidder);

    private static Bidder DrawBidder(Rng rng)
    {
        double[] itemValues = [.. Enumerable.Range(0, StressWorld.Items).Select(_ => ItemValue.Draw(rng))];
        return new(itemValues, BudgetSize.Draw(rng));
    }

    private sealed record Bidder(double[] ItemValues, double Budget) : TrueBidder(StressWorld.OnlyType.Name)
    {
        public override double Value(ReadOnlySpan<int> counts) => Math.Min(Budget, SumOver(MaskOf(counts), ItemValues));
    }
}
