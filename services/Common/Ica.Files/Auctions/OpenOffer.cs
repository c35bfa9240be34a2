namespace Ica.Files;

/// <summary>An offer of the open round, as a person reads and answers it.</summary>
internal sealed class OpenOffer(V1.Query query, V1.Answer? answer, Catalogue catalogue)
{
    /// <summary>The word that accepts the suggestion, unless a good has that name.</summary>
    public const string SuggestedWord = "suggested";

    private const int LeastPriceDecimals = 2;
    private const int MostPriceDecimals = 15;
    private const int SignificantPriceDigits = 5;

    private readonly double[] prices = [.. query.Offer.Prices.Amounts];

    public int Id => query.Id;

    public Bundle Available { get; } = query.Offer.Available.ToCore();

    /// <summary>Empty if there is none.</summary>
    public Bundle Suggestion { get; } = query.Offer.Suggestion.ToCore();

    /// <summary>The answer that the server holds. Null is silence, while an empty bundle takes nothing.</summary>
    public Report? Choice { get; } = answer is null ? null : new(answer.Choice.Bundle.ToCore(), answer.Choice.Value);

    public static OpenOffer[] AllIn(V1.OpenRound round, Catalogue catalogue)
    {
        var answers = round.Answers.ToDictionary(answer => answer.QueryId);
        var offers = round.Queries.Where(query => query.Offer is not null);
        return [.. offers.Select(query => new OpenOffer(query, answers.GetValueOrDefault(query.Id), catalogue))];
    }

    /// <summary>The price of one unit, without the digits that nobody needs. A tiny price stays above zero.</summary>
    public decimal ShownPriceOf(int good) => Shown(prices[good]);

    public decimal ShownPriceOf(Bundle bundle) => Shown(bundle.Cost(prices));

    /// <summary>Reads goods, or the word for the suggestion or for nothing.</summary>
    public Bundle ReadBundle(string text)
    {
        var acceptsSuggestion = text.Equals(SuggestedWord, StringComparison.OrdinalIgnoreCase);
        if (!acceptsSuggestion || catalogue.Find(text) is not null)
            return RequireAvailable(BundleText.Parse(text, catalogue));

        Require.That(!Suggestion.IsEmpty, "bundle", $"offer {Id} has no suggestion; name the goods");
        return Suggestion;
    }

    public Bundle RequireAvailable(Bundle bundle)
    {
        foreach (var (good, count) in bundle.Lots)
        {
            var name = Require.Quote(catalogue.Goods[good].Name);
            Require.That(
                count <= Available[good],
                "bundle",
                $"takes {count} of {name}, but offer {Id} has {Available[good]}; make it a bid of your own"
            );
        }

        return bundle;
    }

    /// <param name="value">Null if the bidder has given none for this bundle, now or before.</param>
    public V1.Answer AnswerWith(Bundle bundle, double? value)
    {
        var words = Wording.Of(catalogue);
        if (bundle.IsEmpty)
            Require.That(
                value is null or 0,
                words.Value,
                $"must be empty or 0, since you {words.Take} nothing from offer {Id}"
            );
        else
            Require.That(value is not null, words.Value, $"is needed, since your choice from offer {Id} has none yet");

        return new V1.Answer { QueryId = Id, Choice = new Report(bundle, value ?? 0).ToMessage() };
    }

    private static decimal Shown(double price)
    {
        var wholeDigits = price > 0 ? (int)Math.Floor(Math.Log10(price)) + 1 : 0;
        var decimals = Math.Clamp(SignificantPriceDigits - wholeDigits, LeastPriceDecimals, MostPriceDecimals);
        return Math.Round((decimal)price, decimals);
    }
}
