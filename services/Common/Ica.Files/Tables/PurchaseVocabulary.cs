namespace Ica.Files;

/// <summary>What a buyer calls its columns. These words come before those of <see cref="Vocabulary"/>.</summary>
internal static class PurchaseVocabulary
{
    private const string Suppliers =
        "suppliers|supplier name|supplier id|supplier no|vendor|vendor name|vendor id|seller|carrier|carrier name"
        + "|carrier id|haulier|contractor|tenderer|provider|lieferant|anbieter|spediteur|fournisseur|transporteur"
        + "|proveedor|transportista|fornitore|fornecedor|leverancier|vervoerder";

    private const string Costs =
        "costs|total cost|bid cost|bundle cost|package cost|annual cost|kosten|gesamtkosten|coût|coûts|coste|costo"
        + "|custo";

    private const string UnitCosts = "unit cost|cost per unit|cost each|cost/unit|stückkosten|coût unitaire";

    public static Heading Supplier { get; } = new("supplier", ["supplier", Suppliers, .. Vocabulary.Bidder.Tiers]);

    public static Heading Cost { get; } =
        new("cost", ["cost", Costs, .. Vocabulary.Value.Tiers, "rate|quote|quoted price|ask|asking price|fee|charge"])
        {
            HoldsNumbers = true,
        };

    public static Heading UnitCost { get; } =
        new("unit-cost", [UnitCosts, .. Vocabulary.UnitPrice.Tiers]) { HoldsNumbers = true };

    /// <summary>The words that no seller would use for a bid.</summary>
    public static Heading SurelyCost { get; } = new("cost", $"cost|{Costs}|{UnitCosts}");

    /// <summary>A buyer's reserve price is the most that it pays.</summary>
    public static Heading Ceiling { get; } =
        new(
            "ceiling",
            "ceiling price|ceiling",
            "price ceiling|ceiling per unit|ceiling price per unit|maximum price|max price|maximum cost|max cost"
                + "|price cap|spot price|spot rate|outside price|outside cost|fallback price|fallback cost"
                + "|höchstpreis|preisobergrenze|prix plafond|prix maximum|precio máximo|prezzo massimo|preço máximo"
                + "|maximumprijs|plafondprijs",
            "reserve price|reserve|reservation price"
        )
        {
            HoldsNumbers = true,
        };

    /// <summary>The columns that --column can name.</summary>
    public static string[] Roles { get; } = [Supplier.Name, Cost.Name, UnitCost.Name, Ceiling.Name];
}
