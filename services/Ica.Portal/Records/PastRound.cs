using Ica.Files;
using Ica.Reports;

namespace Ica.Portal.Records;

/// <summary>What a bidder was asked in one round, beside its answers.</summary>
internal sealed class PastRound(V1.BidderView view, int number, V1.GetRoundResponse record)
{
    private const string Unanswered = "not answered";

    private readonly Catalogue catalogue = view.Catalogue.ToCore();
    private readonly Wording words = Wording.Of(view.Direction);
    private readonly Dictionary<int, V1.Answer> answers = record.Answers.ToDictionary(answer => answer.QueryId);

    public bool IsSupplementary => record.Supplementary;

    public TextTable Questions
    {
        get
        {
            string[] headers = ["Question", "Bundle", $">Your {words.Value}"];
            return new TextTable("Your answers", headers, [.. record.Queries.Select(AnswerRow)]);
        }
    }

    /// <summary>The round's prices and, if it is disclosed, the demand of all bidders.</summary>
    public IEnumerable<TextTable> Details => record.Queries.Select(PriceList).Append(TotalDemand()).OfType<TextTable>();

    private string[] AnswerRow(V1.Query query)
    {
        var answer = answers.GetValueOrDefault(query.Id);
        return (query, answer) switch
        {
            ({ Bundle: { } asked }, _) => [$"Query {query.Id}", InWords(asked), AmountOf(answer?.Value)],
            ({ Offer: not null }, { Choice: { } choice }) =>
            [
                $"Offer {query.Id}",
                InWords(choice.Bundle),
                AmountOf(choice.Value),
            ],
            ({ Offer: not null }, _) => [$"Offer {query.Id}", "", Unanswered],
            (_, { Demand: { } demand }) => ["Your demand", InWords(demand), "at clock prices"],
            _ => ["Your demand", "", Unanswered],
        };

        static string AmountOf(double? value) => value is { } stated ? Money.AsStated(stated) : Unanswered;
    }

    private TextTable? PriceList(V1.Query query) =>
        query switch
        {
            { Offer: not null } => OfferedPrices(new OpenOffer(query, answer: null, catalogue)),
            { Prices: { } prices } => ClockPrices(prices),
            _ => null,
        };

    private TextTable OfferedPrices(OpenOffer offer)
    {
        var rows = offer.Available.Lots.Select(lot => Row(lot.Good, lot.Count));
        return new($"Prices of offer {offer.Id}", ["Good", ">Available", ">Price of a unit", ">Suggested"], [.. rows]);

        string[] Row(int good, int available)
        {
            var price = OfferText.Amount(offer.ShownPriceOf(good));
            return [catalogue.Goods[good].Name, $"{available}", price, $"{offer.Suggestion[good]:#}"];
        }
    }

    private TextTable ClockPrices(V1.Prices prices)
    {
        var rows = catalogue.Goods.Zip(prices.Amounts, (good, price) => new[] { good.Name, Money.AsStated(price) });
        return new TextTable("Clock prices", ["Good", ">Price of a unit"], [.. rows]);
    }

    private TextTable? TotalDemand()
    {
        if (view.AggregateDemand.FirstOrDefault(demand => demand.Round == number) is not { } total)
            return null;

        var rows = catalogue.Goods.Zip(total.Units, (good, chosen) =>
            new[] { good.Name, $"{good.Units}", $"{chosen}" }
        );
        return new TextTable($"What all {words.Bidder}s chose", ["Good", ">Units", ">Chosen"], [.. rows]);
    }

    private string InWords(V1.Bundle? bundle) => BundleText.Display((bundle ?? new()).ToCore(), catalogue);
}
