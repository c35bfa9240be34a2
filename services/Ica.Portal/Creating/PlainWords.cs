using System.Text.RegularExpressions;
using Ica.Files;

namespace Ica.Portal.Creating;

/// <summary>Rewords what readers and the orchestrator say of options and fields, in the words of the form.</summary>
internal static partial class PlainWords
{
    /// <summary>The title of the form's part that has the readers' choices.</summary>
    public const string ReadingChoices = "How to read the table";

    private const string Where = $"under “{ReadingChoices}”";

    private const string OnlyOffersBuy = "only “Offers” can be used to buy";

    /// <summary>In the order in which they are applied.</summary>
    private static readonly (string Technical, string Plain)[] Phrases =
    [
        ("add --decimal point or --decimal comma", $"choose the decimal mark {Where}"),
        ("--decimal", $"the decimal mark {Where}"),
        ("--encoding:", $"The encoding {Where}:"),
        ("name its code page with --encoding", $"name its encoding {Where}"),
        ("--column:", $"The columns {Where}:"),
        ("Spec.signed:", "Receipts cannot be signed:"),
        ("value=Offer", "units=Lots"),
        ("raise currency_unit", "raise currency_unit in the further settings"),
        ("joint cannot buy; use offers", OnlyOffersBuy),
        ("cca cannot buy; use offers", OnlyOffersBuy),
        ("mlca cannot buy; use offers", OnlyOffersBuy),
        ("pvm cannot buy; use offers", OnlyOffersBuy),
    ];

    /// <summary>A sentence of a reader.</summary>
    public static string Of(string message)
    {
        var text = ColumnRemedy().Replace(message, $"write ${{choice}} in the columns {Where}");
        foreach (var (technical, plain) in Phrases)
            text = text.Replace(technical, plain, StringComparison.Ordinal);
        return $"{Wording.Title(text.TrimEnd('.'))}.";
    }

    /// <summary>A refusal by the orchestrator, which starts with the path of a field.</summary>
    public static string OfRefusal(string message, V1.AuctionSpec spec)
    {
        var path = FieldPath().Match(message);
        if (!path.Success)
            return Of(message);

        var steps = Step().Matches(path.Value).Select(step => Describe(step, spec));
        var place = string.Join(", ", steps.Where(step => step is not "catalogue"));
        return Of((place is "" ? "goods" : place) + message[path.Length..]);
    }

    private static string Describe(Match step, V1.AuctionSpec spec)
    {
        var field = step.Groups["field"].Value;
        var words = field.Replace('_', ' ');
        if (!int.TryParse(step.Groups["position"].Value, out var position))
            return words;

        var isOfSale = step.Index == 0;
        var bidder = spec.Bidders.ElementAtOrDefault(position);
        var good = spec.Catalogue?.Goods.ElementAtOrDefault(position);
        var isOfCatalogue = step.Result("$`") is "catalogue.";
        return field switch
        {
            "bidders" when isOfSale && bidder is not null =>
                $"{Wording.Of(spec.Direction).Bidder} {Require.Quote(bidder.Name)}",
            "goods" when isOfCatalogue && good is not null => $"good {Require.Quote(good.Name)}",
            _ => $"entry {position + 1} of {words}",
        };
    }

    [GeneratedRegex(@"give --column (?<choice>[\w -]+=(?:TITLE)?)")]
    private static partial Regex ColumnRemedy();

    [GeneratedRegex(@"^[a-z_.\[\]0-9]+(?=: | \()")]
    private static partial Regex FieldPath();

    [GeneratedRegex(@"(?<field>[a-z_0-9]+)(?:\[(?<position>[0-9]+)\])?")]
    private static partial Regex Step();
}
