using Ica.Files;
using Ica.Reports;
using Ica.Reports.Auctions;

namespace Ica.Cli.Commands.Bidders;

/// <summary>Prints what a bidder sees: the open queries, the bids so far, and the result.</summary>
internal sealed class ViewPrinter(Terminal terminal, V1.BidderView view)
{
    private readonly Catalogue catalogue = view.Catalogue.ToCore();
    private readonly Wording words = Wording.Of(view.Direction);

    public void Print()
    {
        var auction = view.AuctionName is "" ? $"auction {view.AuctionId}" : $"{view.AuctionName} ({view.AuctionId})";
        terminal.Line($"{view.Bidder} in {auction}: {view.State.Spelling()}");

        foreach (var line in ScheduleText.Terms(view.Schedule).Concat(ExtensionText.Status(view)))
            terminal.Line(line);

        foreach (var line in SigningText.Lines(view.Signing))
            terminal.Line(line);

        foreach (var notice in view.Notices)
            terminal.Line($"{AuctionText.Time(notice.Time)}  {ActionText.Describe(notice, view.Catalogue)}");

        if (view.Award is { } award)
            terminal.Line($"You win {InWords(award.Bundle)}, and {words.Pay} {Money.Format(award.Payment)}.");

        if (view is { OpenRound: { } round, Struck: false })
            PrintRound(round);

        PrintActivity();
    }

    private void PrintRound(V1.OpenRound round)
    {
        var purpose = round.Supplementary ? ", for supplementary bids," : "";
        var confirmation = round.Confirmed ? "; nothing more is needed from you" : "";
        terminal.Line($"Round {round.Round}{purpose} {ScheduleText.Deadline(round, view.Schedule)}{confirmation}");
        foreach (var limit in OfferText.Limits(view))
            terminal.Line(limit);

        if (view.Deposit > 0)
            terminal.Line($"No bid may be above your deposit of {Money.Format(view.Deposit)}.");

        if (round.Queries is [{ Prices: { } prices }])
            PrintDemandQuery(round, prices);
        else if (OpenOffer.AllIn(round, catalogue) is [_, ..] offers)
            PrintRoundWithOffers(round, offers);
        else
            PrintValueQueries(round);
    }

    private void PrintActivity()
    {
        if (ActivityText.RuleFor(view) is { } rule)
            terminal.Line(rule);

        TextTable?[] tables = [ActivityText.PointsOfGoods(view.Catalogue), ActivityText.LatestDemand(view)];
        foreach (var table in tables.OfType<TextTable>())
        {
            terminal.Line();
            terminal.Table(table.Headers, table.Rows);
        }
    }

    private void PrintRoundWithOffers(V1.OpenRound round, OpenOffer[] offers)
    {
        terminal.Line(words.Task);
        terminal.Line(words.Binding);

        if (view.Reports.Count > 0)
        {
            terminal.Line();
            var bids = view.Reports.Select(bid => new[] { InWords(bid.Bundle), Money.Format(bid.Value) });
            terminal.Table(["Your bids from closed rounds", $">{Wording.Title(words.Value)}"], bids);
        }

        var stated = StatedValues.In(view);
        foreach (var offer in offers)
            PrintOffer(offer, stated);

        if (round.Queries.Count > offers.Length || round.Bids.Count > 0)
        {
            terminal.Line();
            PrintValueQueries(round);
        }
    }

    private void PrintOffer(OpenOffer offer, StatedValues stated)
    {
        terminal.Line();
        terminal.Line($"Offer {offer.Id}");
        var rows = offer.Available.Lots.Select(lot => Row(lot.Good, lot.Count));
        terminal.Table(["Good", ">Available", ">Price of a unit", ">Suggested"], rows);
        terminal.Line(OfferText.Suggestion(offer, stated, catalogue));
        terminal.Line(ChoiceInWords(offer));

        string[] Row(int good, int available)
        {
            var price = OfferText.Amount(offer.ShownPriceOf(good));
            return [catalogue.Goods[good].Name, $"{available}", price, $"{offer.Suggestion[good]:#}"];
        }
    }

    private string ChoiceInWords(OpenOffer offer) =>
        offer.Choice switch
        {
            null => "You have not answered.",
            { Bundle.IsEmpty: true } => $"You {words.Take} nothing.",
            { } choice => $"You {words.Take} {BundleText.Format(choice.Bundle, catalogue)}, "
                + $"{words.Worth} {Money.Format(choice.Value)}.",
        };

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
        foreach (var query in round.Queries.Where(query => query.Bundle is not null))
        {
            var value = answers.TryGetValue(query.Id, out var answer) ? Money.Format(answer.Value) : "";
            rows.Add([$"{query.Id}", InWords(query.Bundle), value]);
        }

        foreach (var bid in round.Bids)
            rows.Add(["own", InWords(bid.Bundle), Money.Format(bid.Value)]);

        terminal.Table([">Query", "Bundle", $">Your {words.Value}"], rows);
    }

    private string InWords(V1.Bundle bundle) => BundleText.Format(bundle.ToCore(), catalogue);
}
