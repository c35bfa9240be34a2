using Ica.Files;
using Ica.Portal.Plots;
using Ica.Reports;
using Ica.Reports.Auctions;

namespace Ica.Portal.Watching;

/// <summary>A plot with a sentence on how to read it.</summary>
internal sealed record Figure(string Id, LinePlot Plot, string Note);

/// <summary>The plots of a sale's closed rounds. Many goods are summed up, so each plot has a few lines.</summary>
internal sealed class SalePlots(V1.AuctionSpec spec, Trends trends)
{
    private const int MostGoodsListed = 12;

    private readonly Catalogue catalogue = spec.Catalogue.ToCore();
    private readonly Wording words = Wording.Of(spec.Direction);

    private string Supply => words.IsPurchase ? "Wanted" : "For sale";

    /// <summary>None for a sale that only asks for values.</summary>
    public IEnumerable<Figure> Figures()
    {
        if (trends.Standings.Length > 0)
            yield return Welfare();
        if (trends.Demand.Any(HasPrices))
            yield return Prices();
        if (trends.Demand.Length > 0)
            yield return Demand();
    }

    /// <summary>The goods that were most sought after in the latest closed round. Null if there is none.</summary>
    public TextTable? MostContested()
    {
        if (trends.Demand is not [.., var latest])
            return null;

        var byContest = Enumerable.Range(0, catalogue.Count).OrderByDescending(good => Excess(latest, good));
        var goods = catalogue.Count > MostGoodsListed ? $"The {MostGoodsListed} most contested goods" : "The goods";
        string[] headers = ["Good", ">Price", ">Chosen", $">{Supply}"];
        return new($"{goods} in round {latest.Round}", headers, [.. byContest.Take(MostGoodsListed).Select(Row)]);

        string[] Row(int good)
        {
            var price = HasPrices(latest) ? Money.Format(latest.Prices[good]) : "";
            return [catalogue.Goods[good].Name, price, $"{latest.Units[good]}", $"{catalogue.Goods[good].Units}"];
        }
    }

    private static bool HasPrices(RoundDemand round) => round.Prices.Length > 0;

    private static PlotLine Line(string name, IEnumerable<RoundDemand> rounds, Func<RoundDemand, double> measure) =>
        new(name, [.. rounds.Select(round => new RoundValue(round.Round, measure(round)))]);

    private Figure Welfare()
    {
        var found = trends.Standings.Select(standing => new RoundValue(standing.Round, standing.Welfare));
        var bounded = trends.Standings.Where(standing => standing.WelfareBound is not null);
        var bounds = bounded.Select(standing => new RoundValue(standing.Round, standing.WelfareBound!.Value));

        var title = words.IsPurchase ? "Savings and their bound" : "Welfare and its bound";
        var plot = new LinePlot(title, [new("Best allocation found", [.. found]), new("Bound", [.. bounds])]);
        var note = $"{words.WelfareMeaning} No allocation has more than the bound, {Standings.Condition}.";
        return new("welfare", plot, note);
    }

    private Figure Prices()
    {
        RoundDemand[] rounds = [.. trends.Demand.Where(HasPrices)];
        var lines = catalogue.Count <= LinePlot.MostLines ? PriceOfEachGood(rounds) : RangeOfPrices(rounds);
        var note =
            spec.Mechanism == V1.Mechanism.Offers
                ? "The market prices from which the offers were made. They only guide the choices."
                : "The clock prices.";
        return new("prices", new LinePlot("Price of a unit", lines), note);
    }

    private IEnumerable<PlotLine> PriceOfEachGood(RoundDemand[] rounds) =>
        catalogue.Goods.Select((good, position) => Line(good.Name, rounds, round => round.Prices[position]));

    private PlotLine[] RangeOfPrices(RoundDemand[] rounds) =>
        [
            Line($"Average of {catalogue.Count:N0} goods", rounds, round => round.Prices.Average()),
            Line("Highest", rounds, round => round.Prices.Max()),
            Line("Lowest", rounds, round => round.Prices.Min()),
        ];

    private Figure Demand()
    {
        var supply = catalogue.Units.Sum();
        PlotLine[] lines =
        [
            Line("Chosen", trends.Demand, round => round.Units.Sum()),
            Line(Supply, trends.Demand, _ => supply),
            Line("Excess", trends.Demand, TotalExcess),
        ];
        var plot = new LinePlot(words.IsPurchase ? "Supply in units" : "Demand in units", lines, countsUnits: true);
        var note = $"The excess adds up, good by good, the units that all {words.Bidder}s together chose too many.";
        return new("demand", plot, note);
    }

    private double TotalExcess(RoundDemand round) =>
        Enumerable.Range(0, catalogue.Count).Sum(good => Math.Max(0, Excess(round, good)));

    private int Excess(RoundDemand round, int good) => round.Units[good] - catalogue.Goods[good].Units;
}
