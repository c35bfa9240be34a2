using System.Text.RegularExpressions;

namespace Ica.Files;

/// <summary>Lines of text under a table.</summary>
internal static partial class Footnotes
{
    private const int LeastWordsInSentence = 3;
    private const string Openings = "notes?|sources?|nb|remarks?|quelle|hinweis|anmerkung|nota|fuente|fonte|bron";

    /// <param name="nameMakesRow">A lone name is a valid row, so only a gap or a marker sets a footnote apart.</param>
    public static void LeaveOut(TableFile table, bool nameMakesRow)
    {
        var rows = table.Rows;
        var lastData = Array.FindLastIndex(rows, row => !MayBeFootnote(row));
        if (lastData < 0)
            return;

        var below = Enumerable.Range(lastData + 1, rows.Length - lastData - 1);
        var footnotes = below.SkipWhile(index => nameMakesRow && !IsSetApart(index));
        table.LeaveOut([.. footnotes.Select(index => rows[index])], "footnotes");

        bool IsSetApart(int index)
        {
            var followsGap = rows[index].Number > rows[index - 1].Number + 1;
            return IsMarked(rows[index]) || (followsGap && Filled(rows[lastData]).Length > 1);
        }
    }

    private static bool MayBeFootnote(Row row)
    {
        if (IsMarked(row))
            return !Filled(row).Skip(1).Any(cell => Sums.AmountIn(cell) is not null);

        return Filled(row) is [var only] && only.Text.Split(' ').Length >= LeastWordsInSentence;
    }

    private static bool IsMarked(Row row) => Marker().IsMatch(Filled(row)[0].Text);

    private static Cell[] Filled(Row row) => [.. row.Cells.Where(cell => !cell.IsEmpty)];

    [GeneratedRegex($@"^(?:[*†¹²³]+ ?\w+ |(?:{Openings}) ?:)", RegexOptions.IgnoreCase)]
    private static partial Regex Marker();
}
