using ScottPlot;

namespace Ica.Reports.Auctions;

/// <summary>The part of a report that sets the welfare against its bound, round by round.</summary>
internal static class StandingSection
{
    private const string Note =
        "Welfare is the winning bids plus the reserve prices of unsold units. "
        + $"No allocation has more than the bound, {Standings.Condition}.";

    public static Section Of(RoundStanding[] standings)
    {
        string[] headers = [">After round", ">Welfare", ">Bound", ">Gap"];
        var table = new TextTable("Standing", headers, [.. standings.Select(Row)]);
        var chart = Chart.Draw("Welfare and its bound", "After round", "Welfare", plot => Draw(plot, standings));
        return new Section("Welfare", Note, [table], [chart]);
    }

    private static string[] Row(RoundStanding standing)
    {
        var bound = standing.WelfareBound is { } amount ? Money.Format(amount) : "";
        var gap = Standings.Gap(standing.WelfareBound, standing.Welfare);
        return [$"{standing.Round}", Money.Format(standing.Welfare), bound, gap];
    }

    private static void Draw(Plot plot, RoundStanding[] standings)
    {
        Coordinates[] welfare = [.. standings.Select(standing => new Coordinates(standing.Round, standing.Welfare))];
        plot.Add.Scatter(welfare, Chart.Colour(0)).LegendText = "Welfare of the best allocation found";

        var bounded = standings.Where(standing => standing.WelfareBound is not null);
        Coordinates[] bounds = [.. bounded.Select(known => new Coordinates(known.Round, known.WelfareBound!.Value))];
        if (bounds.Length > 0)
            plot.Add.Scatter(bounds, Chart.Colour(1)).LegendText = $"Bound, {Standings.Condition}";

        plot.Axes.Bottom.TickGenerator = new ScottPlot.TickGenerators.NumericAutomatic { IntegerTicksOnly = true };
    }
}
