namespace Ica.Files;

/// <summary>Finds what a bidder has typed where an import does not look, such as a column beside the values.</summary>
internal static class UnreadColumns
{
    private const string Note = "note";

    /// <summary>What the export says about a good, in that good's row.</summary>
    private static readonly string[] AboutGood = ["available", "price", "suggested"];

    /// <summary>Warns of each such column. If it holds the only amounts in the sheet, the sheet is refused.</summary>
    /// <param name="answerColumn">Where amounts belong.</param>
    public static void Report(TableFile table, string answerColumn, bool isBlank)
    {
        foreach (var column in table.Unclaimed.ToArray())
        {
            if (FirstRowWithAmount(table, column) is { } row)
            {
                var finding = $"the column {table.Header.List([column])} holds {Require.Quote(row[column].Text)}";
                var mistake = $"{finding}, but only amounts under {answerColumn} are read";
                if (isBlank)
                    throw table.Error(row, $"{mistake}, and there are none; move them there, or clear this column");

                table.Warn(row, mistake);
                table.Claim([column]);
            }
            else if (IsNamed(table, column, [Note, .. AboutGood]))
            {
                table.Claim([column]);
            }
        }

        table.WarnOfIgnoredColumns();
    }

    private static Row? FirstRowWithAmount(TableFile table, int column)
    {
        var exportedBeside = IsNamed(table, column, AboutGood) ? table.Column("good") : null;
        var typed = table.Rows.Where(row => row[exportedBeside].IsEmpty);
        return typed.FirstOrDefault(row => WrittenAmount.Of(row[column]).IsNumber);
    }

    private static bool IsNamed(TableFile table, int column, string[] names) =>
        names.Any(name => table.Header.Is(Heading.Spelt(name), column));
}
