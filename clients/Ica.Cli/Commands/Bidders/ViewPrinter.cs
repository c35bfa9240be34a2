using Ica.Files;
using Ica.Reports;
using Ica.Reports.Auctions;

namespace Ica.Cli.Commands.Bidders;

/// <summary>Prints what a bidder sees: the open queries, the bids so far, and the result.</summary>
internal sealed class ViewPrinter(Terminal terminal, V1.BidderView view)
{
    private readonly Catalogue catalogue = view.Catalogue.ToCore();

    public void Print()
    {
        var auction = view.AuctionName is "" ? $"auction {view.AuctionId}" : $"{view.AuctionName} ({view.AuctionId})";
        terminal.Line($"{view.Bidder} in {auction}: {view.State.Spelling()}");

        if (view.Award is { } award)
            terminal.Line($"You win {InWords(award.Bundle)}, and pay {Money.Format(award.Payment)}.");

        if (view.OpenRound is { } round)
            PrintRound(round);
    }

    private void PrintRound(V1.OpenRound round)
    {
        var purpose = round.Supplementary ? ", for supplementary bids," : "";
        var confirmation = round.Confirmed ? "; nothing more is needed from you" : "";
        terminal.Line($"Round {round.Round}{purpose} closes by {AuctionText.Time(round.Deadline)}{confirmation}");

        if (round.Queries is [{ Prices: { } prices }])
            PrintDemandQuery(round, prices);
        else
            PrintValueQueries(round);
    }

    private void PrintDemandQuery(V1.OpenRound round, V1.Prices prices)
    {
        var demand = round.Answers.FirstOrDefault()?.Demand.ToCore();
        terminal.Table(["Good", ">Supply", ">Price", ">Your demand"], catalogue.Goods.Select(Row));

        string[] Row(Good good, int index) =>
            [good.Name, $"{good.Units}", Money.Format(prices.Amounts[index]), $"{demand?[index]}"];
    }

    private void PrintValueQueries(V1.OpenRound round)
    {
        var answers = round.Answers.ToDictionary(answer => answer.QueryId);
        var rows = new List<string[]>();
        foreach (var query in round.Queries)
        {
            var value = answers.TryGetValue(query.Id, out var answer) ? Money.Format(answer.Value) : "";
            rows.Add([$"{query.Id}", InWords(query.Bundle), value]);
        }

        foreach (var bid in round.Bids)
            rows.Add(["own", InWords(bid.Bundle), Money.Format(bid.Value)]);

        terminal.Table([">Query", "Bundle", ">Your value"], rows);
    }

    private string InWords(V1.Bundle bundle) => BundleText.Format(bundle.ToCore(), catalogue);
}
