namespace Ica.Files;

/// <summary>Which column of a bid table holds what.</summary>
internal sealed class BidColumns
{
    private readonly TableFile table;

    public BidColumns(TableFile table, Catalogue? catalogue)
    {
        this.table = table;
        Headings = BidHeadings.Of(table.Direction);
        Bidder = table.Claim(Headings.Bidder) ?? throw table.Missing(Headings.Bidder);

        var value = table.Claim(Headings.Amount, prefers: column => !HoldsSerialNumbers(column));
        IsPerUnit = value is null;
        Amount = value ?? table.Claim(Headings.UnitAmount) ?? throw table.Missing(Headings.Amount);

        Bundle = table.Claim(Vocabulary.Bundle, prefers: column => !HoldsSerialNumbers(column), accepts: ListsGoods);
        OfGoods = Bundle is { } bundle ? [bundle] : GoodColumns.Claim(table, catalogue);
        if (Bundle is null)
            return;

        Quantity = table.Claim(Vocabulary.Quantity, accepts: table.HoldsDigits);
        BidId = table.Claim(Vocabulary.BidId, accepts: IdentifiesBids);

        bool ListsGoods(int column) =>
            table.Header.HasPlainly(Vocabulary.Bundle) || !GoodColumns.Surround(table, column, catalogue);
    }

    public BidHeadings Headings { get; }

    public int Bidder { get; }

    public int Amount { get; }

    /// <summary>The amount is the price of one unit, not of the whole bundle.</summary>
    public bool IsPerUnit { get; }

    /// <summary>Null in a sheet with a column for each good.</summary>
    public int? Bundle { get; }

    /// <summary>The bundle's column, or that of each good.</summary>
    public int[] OfGoods { get; }

    public int? Quantity { get; }

    public int? BidId { get; }

    /// <summary>A column called "bid" may hold other amounts, and one called "id" the bidder's.</summary>
    private bool IdentifiesBids(int column)
    {
        if (Vocabulary.BidId.Match(Title.Of(table.Headers[column])) is not { Tier: Vocabulary.VagueBidIdTier })
            return true;

        var isDocumentedShape = table.Header.HasPlainly(Vocabulary.Bundle) && table.Header.HasPlainly(Headings.Amount);
        var isAmount = table.Header.Is(Headings.Amount, column) && !HoldsSerialNumbers(column);
        return !isDocumentedShape && !isAmount;
    }

    /// <summary>1, 2, 3 or B1, B2, B3, in any order and with repeats.</summary>
    private bool HoldsSerialNumbers(int column)
    {
        var endings = table.Filled(column).Select(cell => string.Concat(cell.Text.SkipWhile(char.IsLetter)));
        int[] numbers = [.. endings.Select(ending => int.TryParse(ending, out var number) ? number : -1).Distinct()];
        return numbers.Length > 0 && numbers.Min() is 0 or 1 && numbers.Max() - numbers.Min() == numbers.Length - 1;
    }
}
