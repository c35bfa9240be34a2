namespace Ica.Files;

/// <summary>What a row of a bid table says, or several rows that make one bid.</summary>
internal sealed record BidRow(Row Row, string Bidder, NamedLot[] Lots, double? Value, string Group);

/// <summary>Reads the rows of a bid table, with their quantities and unit prices.</summary>
internal static class BidRows
{
    /// <param name="lots">What each row's bundle names.</param>
    public static BidRow[] Read(TableFile table, BidColumns columns, NamedLot[][] lots)
    {
        var amounts = table.Numbers(columns.Amount);
        var groups = new BidGroups(table, columns.Bidder).Read();
        var countedLots = columns.Quantity is null ? lots : WithQuantities(table, columns, lots);
        return table.Each(ReadRow);

        BidRow ReadRow(Row row, int index)
        {
            var bidder = Require.Name(row[columns.Bidder].Text, columns.Headings.Bidder.Name);
            var value = columns.IsPerUnit ? Times(amounts[index], UnitsIn(countedLots[index])) : amounts[index];
            return new(row, bidder, countedLots[index], value, groups[index]);
        }
    }

    private static long UnitsIn(NamedLot[] lots) => lots.Sum(lot => (long)lot.Count);

    /// <summary>In decimals, so that three units at 0.1 tie with a bid of 0.3.</summary>
    private static double? Times(double? unitPrice, long units)
    {
        if (unitPrice is not { } price)
            return null;

        Require.Amount(price * units, "unit price times quantity");
        return (double)((decimal)price * units);
    }

    private static NamedLot[][] WithQuantities(TableFile table, BidColumns columns, NamedLot[][] lots)
    {
        var quantities = table.Numbers(columns.Quantity);
        var title = table.Header.List([columns.Quantity!.Value]);
        if (quantities.All(quantity => quantity is null or 1))
            return lots;

        if (quantities.Zip(lots).All(row => row.First is null || row.First == UnitsIn(row.Second)))
        {
            table.Warn($"{title} is read as the size of each bundle; for several units of a good, write North:2");
            return lots;
        }

        if (!columns.IsPerUnit && !table.Header.HasPlainly(columns.Headings.Amount))
        {
            var remedy = "call it unit_price if it is for one unit";
            table.Warn($"{table.Header.List([columns.Amount])} is read as the amount for all of {title}; {remedy}");
        }

        return table.Each((_, index) => WithQuantity(lots[index], quantities[index] ?? 1));
    }

    private static NamedLot[] WithQuantity(NamedLot[] lots, double quantity)
    {
        Require.That(double.IsInteger(quantity), "quantity", "must be a whole number");
        var count = (int)Require.InRange(quantity, 0, Limits.UnitsPerGood, "quantity");
        return lots switch
        {
            _ when count == 1 => lots,
            [] => lots,
            [var lot] when lot.Count == 1 || lot.Count == count => [lot with { Count = count }],
            _ => throw new InputException(
                "quantity",
                $"{count} could count each good or all of them; leave it empty, and write counts as in North:2, South:2"
            ),
        };
    }
}
