using System.Text.RegularExpressions;

namespace Ica.Files;

/// <summary>Tells whether a row adds up other rows, as a total or as a subtotal.</summary>
internal sealed partial class Sums
{
    private const string TotalWords =
        "(?:grand |sub[ -]?|sous[ -])?totals?|sum|summe|gesamt|gesamtsumme|gesamtergebnis|insgesamt|zwischensumme"
        + "|total g[ée]n[ée]ral|total general|totale|totaal|subtotaal|somme|suma|soma|Σ|∑";

    /// <summary>A total is rounded apart from its terms.</summary>
    private const double Tolerance = 0.011;

    private readonly Row[] rows;
    private readonly bool[] isTerm;
    private readonly int[] sectionStarts;
    private readonly Dictionary<(int Column, DecimalMark Mark), double[]> runningSums = [];

    /// <param name="mayBeTotal">Such a row ends a section, and is no term of any sum.</param>
    public Sums(Row[] rows, Func<Row, bool> mayBeTotal)
    {
        this.rows = rows;
        isTerm = [.. rows.Select(row => !mayBeTotal(row))];
        sectionStarts = new int[rows.Length];
        for (var index = 1; index < rows.Length; index++)
            sectionStarts[index] = isTerm[index - 1] ? sectionStarts[index - 1] : index;
    }

    /// <summary>The rows that may be totals.</summary>
    public IEnumerable<int> Suspects => Enumerable.Range(0, rows.Length).Where(index => !isTerm[index]);

    /// <summary>"Total" or "Subtotal:", and nothing else.</summary>
    public static bool IsLabel(string text) => Label().IsMatch(text);

    /// <summary>"Total North" or "Ann total" too.</summary>
    public static bool HasLabel(string text) => LabelAmongWords().IsMatch(text);

    /// <summary>A tick counts as 1. The mark decides only where both marks fit.</summary>
    public static double? AmountIn(Cell cell, DecimalMark mark = DecimalMark.Point)
    {
        if (cell.IsEmpty)
            return null;

        var amount = WrittenAmount.Of(cell);
        var preferred = mark == DecimalMark.Comma ? amount.WithComma : amount.WithPoint;
        return preferred ?? amount.WithPoint ?? amount.WithComma ?? Ticks.CountIn(cell);
    }

    /// <summary>The number of rows since the last row that may be a total.</summary>
    public int SectionLength(int index) => index - sectionStarts[index];

    /// <summary>Whether the cell is the sum of its section, or of the whole column.</summary>
    public bool AddsUp(int index, int column) =>
        AddsUp(index, column, DecimalMark.Point) || AddsUp(index, column, DecimalMark.Comma);

    private bool AddsUp(int index, int column, DecimalMark mark)
    {
        var cell = rows[index][column];
        if ((cell.IsEmpty ? 0 : AmountIn(cell, mark)) is not { } stated)
            return false;

        var before = RunningSums(column, mark);
        var section = before[index] - before[sectionStarts[index]];
        var isSubtotal = SectionLength(index) > 0 && Math.Abs(stated - section) < Tolerance;
        return isSubtotal || Math.Abs(stated - before[^1]) < Tolerance;
    }

    /// <summary>The sum of the terms before each row, and at last of them all.</summary>
    private double[] RunningSums(int column, DecimalMark mark)
    {
        if (runningSums.TryGetValue((column, mark), out var known))
            return known;

        var sums = new double[rows.Length + 1];
        foreach (var (index, row) in rows.Index())
        {
            var term = isTerm[index] ? AmountIn(row[column], mark) : null;
            sums[index + 1] = sums[index] + (term ?? 0);
        }

        runningSums[(column, mark)] = sums;
        return sums;
    }

    [GeneratedRegex($@"^\W*(?:{TotalWords})\W*$", RegexOptions.IgnoreCase)]
    private static partial Regex Label();

    [GeneratedRegex($@"(?<!\w)(?:{TotalWords})(?!\w)", RegexOptions.IgnoreCase)]
    private static partial Regex LabelAmongWords();
}
