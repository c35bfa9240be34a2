namespace Ica.Files;

/// <summary>Columns that would pass for attributes of the goods, and leave the supply or the price unset.</summary>
/// <param name="Prefix">A title that starts so is refused.</param>
/// <param name="Hints">A title that holds one of these gets a warning.</param>
internal sealed record Lookalikes(Heading Heading, string Prefix, string[] Hints)
{
    public static Lookalikes OfUnits { get; } =
        new(Vocabulary.Units, "unit", ["quantit", "qty", "supply", "avail", "amount", "number", "volume", "capacity"]);

    public static Lookalikes OfReserve { get; } =
        new(Vocabulary.Reserve, "reserve", ["price", "bid", "min", "floor", "reserv", "preis", "prix", "precio"]);

    public static Lookalikes OfCeiling { get; } =
        new(PurchaseVocabulary.Ceiling, "ceiling", ["price", "cost", "max", "rate", "budget", "preis", "prix"]);

    /// <summary>For a table that lacks the column.</summary>
    public void Check(TableFile table, ColumnChoices choices)
    {
        if (choices.TitleOf(Heading) is not null)
            return;

        foreach (var column in table.Unclaimed)
        {
            var title = Title.Of(table.Headers[column]).Whole;
            var written = table.Header.List([column]);
            var doubt = $"if the column {written} holds the {Heading.Name}, {ColumnChoices.Remedy(Heading)}";

            var isScaledPrice = this != OfUnits && table.Header.IsButForRemark(Heading, column);
            if (isScaledPrice || title.StartsWith(Prefix, StringComparison.Ordinal))
                throw new InputException(table.Source, $"{doubt}; if not, give {ColumnChoices.Flag} {Heading.Name}=");

            var isAlike = Hints.Any(title.Contains) || table.Header.IsButForRemark(Heading, column);
            if (isAlike && table.HoldsDigits(column))
                table.Warn(doubt);
        }
    }
}
