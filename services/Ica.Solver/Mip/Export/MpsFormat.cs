using System.Text;
using static Ica.Solver.Mip.Export.ProgramListing;

namespace Ica.Solver.Mip.Export;

/// <summary>Writes a program column by column, in the free MPS format.</summary>
internal static class MpsFormat
{
    public static string Write(ProgramListing program)
    {
        Row[] rows = [program.Objective, .. program.Constraints];
        var text = new StringBuilder("NAME wdp\nOBJSENSE\n MAX\n");

        text.Append("ROWS\n");
        foreach (var row in rows)
            text.Append($" {Letter(row.Sense)} {row.Name}\n");

        text.Append("COLUMNS\n");
        AppendColumns(text, program, rows);

        text.Append("RHS\n");
        foreach (var row in program.Constraints)
            text.Append($" rhs {row.Name} {row.Limit:R}\n");

        text.Append("BOUNDS\n");
        foreach (var column in program.Columns)
        {
            text.Append($" LO bound {column.Name} {column.Least:R}\n");
            text.Append($" UP bound {column.Name} {column.Most:R}\n");
        }

        text.Append("ENDATA\n");
        return text.ToString();
    }

    private static void AppendColumns(StringBuilder text, ProgramListing program, Row[] rows)
    {
        var cells = rows.SelectMany(row => row.Entries, (row, entry) => (Row: row.Name, entry.Column, entry.Weight));
        var cellsByColumn = cells.ToLookup(cell => cell.Column, cell => $"{cell.Row} {cell.Weight:R}");

        // A column exists only if it is listed, so one that no row uses gets a weight of 0 in the objective.
        var placeholder = $"{program.Objective.Name} 0";
        foreach (var columns in program.Columns.GroupBy(column => column.IsInteger))
        {
            var areIntegers = columns.Key;
            if (areIntegers)
                text.Append(" start 'MARKER' 'INTORG'\n");

            foreach (var column in columns)
            {
                foreach (var cell in cellsByColumn[column.Name].DefaultIfEmpty(placeholder))
                    text.Append($" {column.Name} {cell}\n");
            }

            if (areIntegers)
                text.Append(" end 'MARKER' 'INTEND'\n");
        }
    }

    private static char Letter(Sense sense) =>
        sense switch
        {
            Sense.Objective => 'N',
            Sense.Exactly => 'E',
            Sense.AtMost => 'L',
            _ => 'G',
        };
}
