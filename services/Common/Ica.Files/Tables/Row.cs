namespace Ica.Files;

/// <summary><paramref name="Number"/> is set where a workbook holds a true number, which needs no reading.</summary>
internal readonly record struct Cell(string Text, double? Number = null)
{
    /// <summary>The lines of a text that has several. <see cref="Text"/> has spaces between them.</summary>
    public string[]? Lines { get; init; }

    public static string[]? LinesOf(string text) =>
        text.AsSpan().ContainsAny('\r', '\n')
            ? [.. text.Split('\r', '\n').Select(TableFile.Tidy).Where(line => line is not "")]
            : null;

    public bool IsEmpty => Text.Length == 0;

    /// <summary>Why the text is not what the author meant, and the remedy. It matters if the column is read.</summary>
    public string? Fault { get; init; }

    public static Cell OfError(string text) =>
        new(text) { Fault = "is a spreadsheet's error; correct the formula that gives it" };
}

/// <summary><paramref name="Number"/> counts from 1, as a spreadsheet program does.</summary>
internal sealed record Row(int Number, Cell[] Cells)
{
    /// <summary>A column that the table or this row lacks gives an empty cell.</summary>
    public Cell this[int? column] => column < Cells.Length ? Cells[column.Value] : new("");
}

/// <summary>Rows that may hold a table: a workbook's sheet, or a text split at one separator.</summary>
/// <param name="Name">The sheet's name, or the separator.</param>
internal sealed record RowSource(string Name, IEnumerable<Row> Rows);
