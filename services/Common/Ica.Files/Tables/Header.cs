namespace Ica.Files;

/// <summary>
/// The row that names a table's columns. A column is asked for by its spellings, with '|' between them: "name|good".
/// </summary>
internal sealed class Header
{
    private readonly string[] folded;

    public Header(Row row)
    {
        RowNumber = row.Number;
        Names = [.. row.Cells.Select(cell => cell.Text)];
        folded = [.. Names.Select(Fold)];
        NamedWidth = Array.FindLastIndex(folded, name => name is not "") + 1;
    }

    public int RowNumber { get; }

    /// <summary>The names as they were written.</summary>
    public string[] Names { get; }

    public int Width => Names.Length;

    /// <summary>The number of columns up to the last one that has a name.</summary>
    public int NamedWidth { get; }

    public static string MainSpelling(string spellings) => spellings.Split('|')[0];

    public bool Has(string spellings) => PositionsOf(spellings).Length > 0;

    public int[] PositionsOf(string spellings)
    {
        var accepted = spellings.Split('|');
        return [.. Enumerable.Range(0, Width).Where(column => accepted.Contains(folded[column]))];
    }

    public bool IsRepeatedBy(Row row) =>
        row.Cells.Length == Width && row.Cells.Select(cell => cell.Text).SequenceEqual(Names);

    private static string Fold(string name) => Yaml.Fold(WithoutCurrency(name).Trim('#', ' ', ':', '*'));

    /// <summary>Any other remark in brackets, such as "(millions)", stays and keeps the name from matching.</summary>
    private static string WithoutCurrency(string name)
    {
        if (name.Split('(', '[') is not [var bareName, var remark])
            return name;

        return WrittenAmount.IsCurrency(remark.TrimEnd(')', ']', ' ')) ? bareName : name;
    }
}
