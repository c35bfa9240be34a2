namespace Ica.Files;

/// <summary>
/// Writes a round with offers as one table: a row for each question and own bid, and below them a row for each good
/// on offer. Until someone fills it in, it says no more than the bidder has said already.
/// </summary>
internal sealed class OfferSheetWriter(V1.BidderView view, Catalogue catalogue)
{
    private readonly Wording words = Wording.Of(view.Direction);
    private readonly V1.OpenRound round = view.OpenRound;
    private readonly OpenOffer[] offers = OpenOffer.AllIn(view.OpenRound, catalogue);
    private readonly StatedValues stated = StatedValues.In(view);

    private string[] Headers =>
        ["bidder", "round", "query", "good", "available", "price", "suggested", "units", "bundle", words.Value, "note"];

    private string[] Instructions =>
        [
            words.Task,
            "Each offer has a row for your answer, and further down a row for each good, with the price of one unit.",
            $"Fill in units beside the goods that you {words.Take}. "
                + "Or put their names in the bundle cell of the answer's row.",
            "That cell also takes the word suggested (to accept the suggestion) and the word nothing.",
            $"Put your {words.Value} for the whole choice in that row's {words.Value} cell. "
                + $"A bundle you {words.Valued} before needs none.",
            words.Binding,
            $"An offer left empty is not answered. "
                + $"For a bid of your own, add a row with only a bundle and a {words.Value}.",
        ];

    public SheetContent Content()
    {
        // However many limits there are, the header must stay among the first rows to be found.
        var limits = string.Join(' ', OfferText.Limits(view));
        var questions = offers.Select(QuestionOf).Concat(ValueQueries()).Concat(OwnBids());
        var priceLists = offers.SelectMany(PriceListOf);

        return new(Headers, questions.Concat(priceLists).Select(CellsOf), [.. Instructions, limits]);
    }

    /// <summary>A choice of goods stands in the price list, where it is easy to change.</summary>
    private Line QuestionOf(OpenOffer offer)
    {
        var takesNothing = offer.Choice is { Bundle.IsEmpty: true };
        return new Line(offer.Id)
        {
            Bundle = takesNothing ? TextOf(Bundle.Empty) : null,
            Value = takesNothing ? null : offer.Choice?.Value,
            Note = $"Your answer to offer {offer.Id}. {OfferText.Suggestion(offer, stated, catalogue)}",
        };
    }

    private IEnumerable<Line> ValueQueries()
    {
        var answers = round.Answers.ToDictionary(answer => answer.QueryId);
        var queries = round.Queries.Where(query => query.Bundle is not null);
        return queries.Select(query => new Line(query.Id)
        {
            Bundle = TextOf(query.Bundle.ToCore()),
            Value = answers.GetValueOrDefault(query.Id)?.Value,
            Note = words.Question,
        });
    }

    private IEnumerable<Line> OwnBids() =>
        round.Bids.Select(bid => new Line(Query: null)
        {
            Bundle = TextOf(bid.Bundle.ToCore()),
            Value = bid.Value,
            Note = "A bid of your own.",
        });

    private IEnumerable<Line> PriceListOf(OpenOffer offer)
    {
        foreach (var (good, available) in offer.Available.Lots)
        {
            yield return new Line(offer.Id)
            {
                Good = catalogue.Goods[good].Name,
                Available = available,
                Price = offer.ShownPriceOf(good),
                Suggested = UnitsIn(offer.Suggestion, good),
                Units = UnitsIn(offer.Choice?.Bundle, good),
            };
        }
    }

    private static int? UnitsIn(Bundle? bundle, int good) => bundle?[good] is > 0 and var units ? units : null;

    private object?[] CellsOf(Line line) =>
        [
            view.Bidder,
            round.Round,
            line.Query,
            line.Good,
            line.Available,
            line.Price,
            line.Suggested,
            line.Units,
            line.Bundle,
            line.Value,
            line.Note,
        ];

    private string TextOf(Bundle bundle) => BundleText.Format(bundle, catalogue);

    private sealed record Line(int? Query)
    {
        public string? Good { get; init; }

        public int? Available { get; init; }

        public decimal? Price { get; init; }

        public int? Suggested { get; init; }

        public int? Units { get; init; }

        public string? Bundle { get; init; }

        public double? Value { get; init; }

        public string? Note { get; init; }
    }
}
