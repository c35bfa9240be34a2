namespace Ica.Solver.Mip.Export;

/// <summary>
/// A maximisation as named rows and columns, ready to be written out. OR-Tools' own writers keep six digits, which
/// would change the bids.
/// </summary>
internal sealed class ProgramListing
{
    /// <summary>
    /// Solvers differ on the sign of a constant in the objective, so it is the weight of a variable that is fixed at 1.
    /// </summary>
    private static readonly Column One = new("one", 1, 1, IsInteger: false);

    /// <param name="rows">Each is an equation or has one finite side.</param>
    public ProgramListing(IEnumerable<ProgramColumn> columns, IEnumerable<ProgramRow> rows, Sum objective)
    {
        Objective = new("value", [.. Entries(objective), new(One.Name, objective.Constant)], Sense.Objective, 0);
        Constraints = [.. rows.Where(row => row.Sum.Terms.Count > 0).Select(ListRow)];
        Columns = [.. columns.Select(ListColumn), One];
    }

    public enum Sense
    {
        Objective,
        Exactly,
        AtMost,
        AtLeast,
    }

    public Row Objective { get; }

    public Row[] Constraints { get; }

    public Column[] Columns { get; }

    private static Row ListRow(ProgramRow row, int position)
    {
        var limit = double.IsFinite(row.Most) ? row.Most : row.Least;
        return new($"c{position}", Entries(row.Sum), SenseOf(row), limit - row.Sum.Constant);
    }

    private static Sense SenseOf(ProgramRow row)
    {
        if (row.Least == row.Most)
            return Sense.Exactly;
        return double.IsFinite(row.Most) ? Sense.AtMost : Sense.AtLeast;
    }

    private static Column ListColumn(ProgramColumn column) =>
        new(column.Variable.Name(), column.Variable.Lb(), column.Variable.Ub(), column.IsInteger);

    /// <summary>One for each variable, however often the sum names it.</summary>
    private static Entry[] Entries(Sum sum)
    {
        var weightsByVariable = sum.Terms.GroupBy(term => term.Variable.Name(), term => term.Weight);
        return [.. weightsByVariable.Select(weights => new Entry(weights.Key, weights.Sum()))];
    }

    public sealed record Row(string Name, Entry[] Entries, Sense Sense, double Limit);

    public sealed record Column(string Name, double Least, double Most, bool IsInteger);

    public readonly record struct Entry(string Column, double Weight);
}
