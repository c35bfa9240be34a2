namespace Ica.Files;

/// <summary>Bids that take a row for each of their goods, and are held together by an id.</summary>
internal static class LongBids
{
    public static BidRow[] Join(TableFile table, BidColumns columns, BidRow[] rows)
    {
        if (columns.BidId is null)
            return rows;

        BidRow[][] bids = [.. rows.GroupBy(KeyOf).Select(parts => parts.ToArray())];
        if (bids.Length == rows.Length)
            return rows;

        var title = table.Header.List([columns.BidId.Value]);
        var doubtful = bids.FirstOrDefault(parts => !AreOneBid(parts, columns));
        if (doubtful is null)
        {
            var amount = columns.IsPerUnit ? "the sum of their prices" : "the amount that they state, taken once";
            table.Warn($"a bidder's rows with the same {title} are read as one bid, for {amount}");
            return [.. bids.Select(parts => Joined(parts, columns))];
        }

        var doubt = $"shares its {title} with row {doubtful[0].Row.Number}, but they do not read as one bid";
        if (!table.Header.HasPlainly(Vocabulary.Bundle))
        {
            var remedy = $"state a bid's whole amount once, or give {ColumnChoices.Flag} bid-id= for a bid in each row";
            throw table.Error(doubtful[1].Row, $"{doubt}; {remedy}");
        }

        table.Warn(doubtful[1].Row, $"{doubt}; so each row is a bid of its own");
        return rows;

        (string Bidder, string Id, int LoneRow) KeyOf(BidRow row)
        {
            var id = row.Row[columns.BidId];
            return (row.Bidder.ToUpperInvariant(), id.Text.ToUpperInvariant(), id.IsEmpty ? row.Row.Number : 0);
        }
    }

    private static bool AreOneBid(BidRow[] parts, BidColumns columns)
    {
        if (parts.Length == 1)
            return true;

        var goods = parts.SelectMany(part => part.Lots).Select(lot => lot.Name);
        var haveOneGoodEach = parts.All(part => part.Lots.Length == 1);
        var haveOtherGoods = goods.Distinct(StringComparer.OrdinalIgnoreCase).Count() == parts.Length;
        var haveOneAmount = columns.IsPerUnit
            ? parts.All(part => part.Value is not null)
            : StatedValues(parts).Distinct().Count() <= 1;
        return haveOneGoodEach && haveOtherGoods && haveOneAmount;
    }

    private static IEnumerable<double?> StatedValues(BidRow[] parts) =>
        parts.Select(part => part.Value).Where(value => value is not null);

    private static BidRow Joined(BidRow[] parts, BidColumns columns)
    {
        var values = StatedValues(parts);
        return parts[0] with
        {
            Lots = [.. parts.SelectMany(part => part.Lots)],
            Value = columns.IsPerUnit && parts.Length > 1 ? SumOf(values) : values.FirstOrDefault(),
        };
    }

    /// <summary>In decimals, so that 0.1 and 0.2 tie with a bid of 0.3.</summary>
    private static double SumOf(IEnumerable<double?> values) => (double)values.Sum(value => (decimal)value!.Value);
}
