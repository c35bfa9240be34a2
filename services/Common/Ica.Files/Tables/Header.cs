namespace Ica.Files;

/// <summary>The row that names a table's columns.</summary>
internal sealed class Header
{
    private readonly Title[] titles;
    private readonly ColumnChoices choices;

    public Header(Row row, ColumnChoices choices)
    {
        RowNumber = row.Number;
        Names = [.. row.Cells.Select(cell => cell.Text)];
        titles = [.. Names.Select(Title.Of)];
        NamedWidth = Array.FindLastIndex(Names, name => name is not "") + 1;
        this.choices = choices;
    }

    public int RowNumber { get; }

    /// <summary>The names as they were written.</summary>
    public string[] Names { get; }

    public int Width => Names.Length;

    /// <summary>The number of columns up to the last one that has a name.</summary>
    public int NamedWidth { get; }

    /// <summary>The columns that the user does not ignore.</summary>
    public IEnumerable<int> Columns => Enumerable.Range(0, Width).Where(column => !choices.Ignores(Names[column]));

    public bool Has(Heading heading) => BestFor(heading, Columns).Length > 0;

    /// <summary>Whether the user chose the column, or it goes by its own name rather than by a synonym.</summary>
    public bool HasPlainly(Heading heading) =>
        BestFor(heading, Columns) is [var column, ..] && Match(heading, column) is { Tier: 0 };

    public bool Is(Heading heading, int column) => Match(heading, column) is not null;

    public bool IsButForRemark(Heading heading, int column) =>
        choices.TitleOf(heading) is null && heading.MatchesButForRemark(titles[column]);

    /// <summary>The columns whose names fit best. Several fit equally well.</summary>
    public int[] BestFor(Heading heading, IEnumerable<int> columns)
    {
        var fitting = columns.Where(column => Is(heading, column));
        var best = fitting.GroupBy(column => Match(heading, column)).MinBy(equals => equals.Key);
        return [.. best ?? Enumerable.Empty<int>()];
    }

    public bool IsRepeatedBy(Row row) =>
        row.Cells.Length == Width && row.Cells.Select(cell => cell.Text).SequenceEqual(Names);

    /// <summary>Some columns' names, for a message.</summary>
    public string List(IEnumerable<int> columns) =>
        Listing.Of(columns.Select(column => Names[column] is "" ? $"no. {column + 1}" : Require.Quote(Names[column])));

    private (int Tier, int Liberties)? Match(Heading heading, int column) =>
        choices.TitleOf(heading) switch
        {
            null => heading.Match(titles[column]),
            "" => null,
            var chosen when chosen.Equals(Names[column], StringComparison.OrdinalIgnoreCase) => (0, 0),
            var chosen => Title.Of(chosen).Whole == titles[column].Whole ? (0, 1) : null,
        };
}
