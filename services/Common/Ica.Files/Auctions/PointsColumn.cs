namespace Ica.Files;

/// <summary>The eligibility points in a table of goods. Only a sale with such points looks for the column.</summary>
internal static class PointsColumn
{
    public static Heading Heading { get; } =
        new(
            "points",
            "eligibility points",
            "points|eligibility|activity points|bidding units|lot rating|points per unit|points per lot"
                + "|eligibility points per unit|eligibility points per lot|bietpunkte|punkte|puntos|punti|pontos|punten"
        )
        {
            HoldsNumbers = true,
        };

    public static int? Claim(TableFile table)
    {
        var column = table.Claim(Heading);
        if (column is null)
            table.Note("there is no column \"eligibility points\", so each unit counts 1 point");
        return column;
    }

    public static void AddTo(V1.Good[] goods, TableFile table, int? column)
    {
        if (column is null)
            return;

        var points = table.Numbers(column);
        table.ForEach((_, index) => goods[index].EligibilityPoints = WholePoints(points[index]));
    }

    private static int WholePoints(double? points)
    {
        const string Field = "eligibility points";

        if (points is not { } given || !double.IsInteger(given))
            throw new InputException(Field, "must be a whole number, or 0 for a good that needs no eligibility");
        return (int)Require.InRange(given, 0, int.MaxValue, Field);
    }
}
