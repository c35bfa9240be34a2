namespace Ica.Portal.Creating;

/// <summary>One of the answers to a question of the form.</summary>
internal sealed record SaleOption(Enum Value, string Title, string Explanation);

/// <summary>A question with its answers, and the one that is chosen.</summary>
/// <param name="Field">The form's name for it.</param>
internal sealed record OptionGroup(string Legend, string Field, SaleOption[] Options, Enum Chosen);

/// <summary>What an auctioneer chooses from, the usual choice first.</summary>
internal static class SaleOptions
{
    public static SaleOption[] Directions { get; } =
    [
        new(V1.Direction.Sell, "Sell", "Bidders say what goods are worth to them, and the winners pay you."),
        new(V1.Direction.Buy, "Buy", "Suppliers state their costs, and you pay the winners."),
    ];

    public static SaleOption[] Mechanisms { get; } =
    [
        new(
            V1.Mechanism.Offers,
            "Offers",
            "Recommended, and the only way to buy. Each bidder picks goods at given prices, and names its amount."
        ),
        new(V1.Mechanism.Joint, "Value questions", "Bidders only put a value on bundles that the system picks."),
        new(V1.Mechanism.Cca, "Clock auction", "Prices rise until demand fits supply. A round of sealed bids follows."),
        new(V1.Mechanism.Mlca, "MLCA", "Value questions as in the research literature, for comparisons."),
        new(V1.Mechanism.Pvm, "Pseudo-VCG", "An earlier research design, which asks many more questions."),
    ];

    public static SaleOption[] PaymentRules { get; } =
    [
        new(V1.PaymentRule.Vcg, "Second price (VCG)", "A winner's price is set by the bids that it displaces."),
        new(
            V1.PaymentRule.VcgNearest,
            "Core prices",
            "Second prices, moved just enough that no group of bidders offered you a better deal."
        ),
        new(
            V1.PaymentRule.VcgNearestWeighted,
            "Weighted core prices",
            "The same, but winners of dearer goods bear more of the change."
        ),
    ];

    /// <summary>A choice that only the further settings offer keeps its spelling there.</summary>
    public static string TitleOf(Enum value) =>
        Mechanisms.Concat(PaymentRules).FirstOrDefault(option => option.Value.Equals(value))?.Title ?? value.Spelling();
}
