using Ica.Files;

namespace Ica.Reports.Auctions;

/// <summary>What an outcome means for the buyer.</summary>
/// <param name="catalogue">Each good that the awards leave has a ceiling price.</param>
/// <param name="awards">With costs, and payments to suppliers.</param>
internal sealed class PurchaseSummary(Catalogue catalogue, IReadOnlyList<Award> awards)
{
    private readonly double[] ceilingPrices = [.. catalogue.Goods.Select(good => good.CeilingPrice ?? 0)];

    /// <summary>The units that no supplier won.</summary>
    public Bundle Elsewhere { get; } = catalogue.LeftBy(awards.Select(award => award.Bundle));

    public double CostElsewhere => ExactAmount.Cost(Elsewhere, ceilingPrices).ToDouble();

    public double Payments => ExactAmount.Sum(awards.Select(award => ExactAmount.Of(award.Payment))).ToDouble();

    /// <summary>The winners' costs, and the cost of the rest elsewhere.</summary>
    public double TotalCost =>
        ExactAmount.Sum(awards.Select(award => award.Value).Append(CostElsewhere).Select(ExactAmount.Of)).ToDouble();

    public double Savings => ExactAmount.Sum(awards.Select(SavingsOf)).ToDouble();

    public string PaymentsInWords => $"Payments to suppliers: {Money.Format(Payments)}.";

    public string ElsewhereInWords => DescribeElsewhere(BundleText.Format);

    public string DescribeElsewhere(Func<Bundle, Catalogue, string> inWords) =>
        Elsewhere.IsEmpty
            ? "Nothing is left to get elsewhere."
            : $"Left to get elsewhere, for {Money.Format(CostElsewhere)}: {inWords(Elsewhere, catalogue)}.";

    /// <summary>Null for a sale.</summary>
    public static PurchaseSummary? Of(V1.AuctionSpec spec, V1.Outcome outcome) =>
        spec.Direction == V1.Direction.Buy
            ? new(spec.Catalogue.ToCore(), [.. outcome.Awards.Select(award => award.ToCore())])
            : null;

    private ExactAmount SavingsOf(Award award) =>
        ExactAmount.Cost(award.Bundle, ceilingPrices) - ExactAmount.Of(award.Value);
}
