using System.Text;
using Google.OrTools.LinearSolver;

namespace Ica.Solver.Mip;

/// <summary>Writes a maximisation as MPS or LP. OR-Tools' own writers keep six digits, which would change the bids.</summary>
internal static class MipText
{
    /// <param name="rows">Each is an equation or has one finite side.</param>
    public static string Write(
        V1.MipFormat format,
        IReadOnlyList<(Variable Variable, bool Integer)> variables,
        IEnumerable<(Sum Sum, double Least, double Most)> rows,
        Sum objective
    )
    {
        var constraints = rows.Where(row => row.Sum.Terms.Count > 0)
            .Select(
                (row, r) =>
                    new Row(
                        $"c{r}",
                        Merge(row.Sum),
                        row.Least == row.Most ? 'E'
                            : double.IsFinite(row.Most) ? 'L'
                            : 'G',
                        (double.IsFinite(row.Most) ? row.Most : row.Least) - row.Sum.Constant
                    )
            );

        // Solvers differ on the sign of a constant in the objective, so it is the weight of a variable that is fixed at 1.
        Row goal = new("value", [.. Merge(objective), ("one", objective.Constant)], 'N', 0);
        Column[] columns =
        [
            .. variables.Select(x => new Column(x.Variable.Name(), x.Variable.Lb(), x.Variable.Ub(), x.Integer)),
            new("one", 1, 1, false),
        ];
        return format == V1.MipFormat.Lp ? Lp(goal, [.. constraints], columns) : Mps([goal, .. constraints], columns);
    }

    private static (string Name, double Weight)[] Merge(Sum sum) =>
        [.. sum.Terms.GroupBy(term => term.Variable.Name(), (name, terms) => (name, terms.Sum(term => term.Weight)))];

    private static string Lp(Row goal, Row[] rows, Column[] columns)
    {
        var text = new StringBuilder($"Maximize\n {Expression(goal)}\nSubject To\n");
        foreach (var row in rows)
            text.Append(
                $" {Expression(row)} {row.Sense switch { 'E' => "=", 'L' => "<=", _ => ">=" }} {row.Limit:R}\n"
            );
        text.Append("Bounds\n");
        foreach (var column in columns)
            text.Append($" {column.Least:R} <= {column.Name} <= {column.Most:R}\n");
        return text.Append("General\n")
            .AppendJoin("", columns.Where(column => column.Integer).Select(column => $" {column.Name}\n"))
            .Append("End\n")
            .ToString();

        static string Expression(Row row) =>
            $"{row.Name}: {string.Join("\n  ", row.Terms.Chunk(5).Select(line => string.Join(' ', line.Select(term => $"{(term.Weight < 0 ? '-' : '+')} {Math.Abs(term.Weight):R} {term.Name}"))))}";
    }

    private static string Mps(Row[] rows, Column[] columns)
    {
        var entries = rows.SelectMany(row => row.Terms.Select(term => (term.Name, Text: $"{row.Name} {term.Weight:R}")))
            .ToLookup(entry => entry.Name, entry => entry.Text);
        var text = new StringBuilder("NAME wdp\nOBJSENSE\n MAX\nROWS\n")
            .AppendJoin("", rows.Select(row => $" {row.Sense} {row.Name}\n"))
            .Append("COLUMNS\n");
        foreach (var group in columns.GroupBy(column => column.Integer))
        {
            if (group.Key)
                text.Append(" start 'MARKER' 'INTORG'\n");
            text.AppendJoin(
                "",
                group.SelectMany(column =>
                    entries[column.Name].DefaultIfEmpty("value 0").Select(entry => $" {column.Name} {entry}\n")
                )
            );
            if (group.Key)
                text.Append(" end 'MARKER' 'INTEND'\n");
        }

        text.Append("RHS\n")
            .AppendJoin("", rows[1..].Select(row => $" rhs {row.Name} {row.Limit:R}\n"))
            .Append("BOUNDS\n");
        return text.AppendJoin(
                "",
                columns.Select(column =>
                    $" LO bound {column.Name} {column.Least:R}\n UP bound {column.Name} {column.Most:R}\n"
                )
            )
            .Append("ENDATA\n")
            .ToString();
    }

    private sealed record Row(string Name, (string Name, double Weight)[] Terms, char Sense, double Limit);

    private sealed record Column(string Name, double Least, double Most, bool Integer);
}
