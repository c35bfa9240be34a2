namespace Ica.Files;

/// <summary>The columns of a bid table that go by other names in a purchase.</summary>
internal sealed record BidHeadings(Heading Bidder, Heading Amount, Heading UnitAmount)
{
    public static BidHeadings OfSale { get; } = new(Vocabulary.Bidder, Vocabulary.Value, Vocabulary.UnitPrice);

    public static BidHeadings OfPurchase { get; } =
        new(PurchaseVocabulary.Supplier, PurchaseVocabulary.Cost, PurchaseVocabulary.UnitCost);

    /// <summary>The amount may also be a unit price, and the bundle may be a column for each good.</summary>
    public TableLayout Layout =>
        new(
            Required: [Bidder, Amount],
            Optional: [Vocabulary.Bundle, Vocabulary.Quantity, Vocabulary.BidId, Vocabulary.Group, Vocabulary.Language]
        )
        {
            StandIns = { [Amount] = UnitAmount },
        };

    public static BidHeadings Of(V1.Direction direction) => direction == V1.Direction.Buy ? OfPurchase : OfSale;
}
