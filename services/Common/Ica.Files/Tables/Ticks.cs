namespace Ica.Files;

/// <summary>Cells that say yes or no, or how many.</summary>
internal static class Ticks
{
    private const string Signs = "x × ✓ ✔ ✔️ ✅ ☑ ☑️ ☒ √ ● •";

    private static readonly HashSet<string> Yes = new(
        $"{Signs} y yes true ja j wahr oui vrai sí si sì sim verdadero vero waar".Split(' '),
        StringComparer.OrdinalIgnoreCase
    );

    private static readonly HashSet<string> No = new(
        "- – — ☐ n no false nein falsch non faux não falso nee onwaar".Split(' '),
        StringComparer.OrdinalIgnoreCase
    );

    /// <summary>1 for a tick and 0 for an empty cell. Null if the cell holds neither a tick nor a count.</summary>
    public static int? CountIn(Cell cell)
    {
        if (cell.IsEmpty || No.Contains(cell.Text))
            return 0;
        if (Yes.Contains(cell.Text))
            return 1;

        // Programs write a whole number as 1.0 or 1,00. Three zeros may be thousands.
        var digits = cell.Text.Split('.', ',') is [var whole, "0" or "00"] ? whole : cell.Text;
        return int.TryParse(digits, out var count) && count >= 0 ? count : null;
    }
}
