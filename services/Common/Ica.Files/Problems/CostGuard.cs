namespace Ica.Files;

/// <summary>Keeps suppliers' costs from being maximised when nobody has said which way the goods go.</summary>
internal static class CostGuard
{
    private const string Remedy = "to find the cheapest, run ica solve with --direction buy";

    /// <summary>Reads a bid table as that of a sale.</summary>
    public static TableFile ReadSale(byte[] bytes, string source, Dialect dialect)
    {
        TableFile table;
        try
        {
            table = TableFile.Read(bytes, source, dialect, BidHeadings.OfSale.Layout);
        }
        catch (InputException) when (IsPurchase(bytes, source, dialect))
        {
            throw new InputException(source, $"looks like suppliers' bids; {Remedy}");
        }

        CheckCostColumns(table);
        return table;
    }

    private static bool IsPurchase(byte[] bytes, string source, Dialect dialect)
    {
        try
        {
            TableFile.Read(bytes, source, dialect, BidHeadings.OfPurchase.Layout);
            return true;
        }
        catch (InputException)
        {
            return false;
        }
    }

    /// <summary>Beside a column that plainly holds the values, costs are the seller's own business.</summary>
    private static void CheckCostColumns(TableFile table)
    {
        var header = table.Header;
        var costs = header.BestFor(PurchaseVocabulary.SurelyCost, header.Columns);
        if (costs.Length == 0)
            return;

        var doubt = $"has costs in {header.List(costs)}; {Remedy}";
        Require.That(header.HasPlainly(Vocabulary.Value), table.Source, $"{doubt}, or else with --direction sell");
        table.Warn(doubt);
    }
}
