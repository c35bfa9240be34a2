using Ica.Files;
using ScottPlot;

namespace Ica.Reports.Auctions;

/// <summary>The part of a report that sets the welfare against its bound, round by round.</summary>
internal static class StandingSection
{
    public static Section Of(RoundStanding[] standings, Wording words)
    {
        var welfare = Wording.Title(words.Welfare);
        var note = $"{words.WelfareMeaning} No allocation has more than the bound, {Standings.Condition}.";
        var title = words.IsPurchase ? "Savings and their bound" : "Welfare and its bound";

        string[] headers = [">After round", $">{welfare}", ">Bound", ">Gap"];
        var table = new TextTable("Standing", headers, [.. standings.Select(Row)]);
        var chart = Chart.Draw(title, "After round", welfare, plot => Draw(plot, standings, welfare));
        return new Section(welfare, note, [table], [chart]);
    }

    private static string[] Row(RoundStanding standing)
    {
        var bound = standing.WelfareBound is { } amount ? Money.Format(amount) : "";
        var gap = Standings.Gap(standing.WelfareBound, standing.Welfare);
        return [$"{standing.Round}", Money.Format(standing.Welfare), bound, gap];
    }

    private static void Draw(Plot plot, RoundStanding[] standings, string measure)
    {
        Coordinates[] welfare = [.. standings.Select(standing => new Coordinates(standing.Round, standing.Welfare))];
        plot.Add.Scatter(welfare, Chart.Colour(0)).LegendText = $"{measure} of the best allocation found";

        var bounded = standings.Where(standing => standing.WelfareBound is not null);
        Coordinates[] bounds = [.. bounded.Select(known => new Coordinates(known.Round, known.WelfareBound!.Value))];
        if (bounds.Length > 0)
            plot.Add.Scatter(bounds, Chart.Colour(1)).LegendText = $"Bound, {Standings.Condition}";

        plot.Axes.Bottom.TickGenerator = new ScottPlot.TickGenerators.NumericAutomatic { IntegerTicksOnly = true };
    }
}
