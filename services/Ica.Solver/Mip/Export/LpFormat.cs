using System.Text;
using static Ica.Solver.Mip.Export.ProgramListing;

namespace Ica.Solver.Mip.Export;

/// <summary>Writes a program row by row, in the LP format.</summary>
internal static class LpFormat
{
    private const int TermsPerLine = 5;

    public static string Write(ProgramListing program)
    {
        var text = new StringBuilder("Maximize\n");
        text.Append($" {Expression(program.Objective)}\n");

        text.Append("Subject To\n");
        foreach (var row in program.Constraints)
            text.Append($" {Expression(row)} {Relation(row.Sense)} {row.Limit:R}\n");

        text.Append("Bounds\n");
        foreach (var column in program.Columns)
            text.Append($" {column.Least:R} <= {column.Name} <= {column.Most:R}\n");

        text.Append("General\n");
        foreach (var column in program.Columns.Where(column => column.IsInteger))
            text.Append($" {column.Name}\n");

        text.Append("End\n");
        return text.ToString();
    }

    private static string Expression(Row row)
    {
        var terms = row.Entries.Select(SignedTerm);
        var lines = terms.Chunk(TermsPerLine).Select(line => string.Join(' ', line));
        return $"{row.Name}: {string.Join("\n  ", lines)}";
    }

    private static string SignedTerm(Entry entry)
    {
        var sign = entry.Weight < 0 ? '-' : '+';
        return $"{sign} {Math.Abs(entry.Weight):R} {entry.Column}";
    }

    private static string Relation(Sense sense) =>
        sense switch
        {
            Sense.Exactly => "=",
            Sense.AtMost => "<=",
            _ => ">=",
        };
}
