using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Ica.Files;

/// <summary>A column's name without letter case, accents and punctuation, in three readings.</summary>
/// <param name="Whole">All its words.</param>
/// <param name="Essence">Without currencies and remarks that change nothing, as in "Bid in EUR (net)".</param>
/// <param name="Stem">Without anything in brackets either.</param>
internal readonly partial record struct Title(string Whole, string Essence, string Stem)
{
    private static readonly HashSet<string> CurrencyWords =
    [
        .. "in en euro euros dollar dollars pounds francs".Split(' '),
    ];

    private static readonly HashSet<string> HarmlessRemarks =
    [
        .. "total net gross incl excl ex vat tax optional required".Split(' '),
        .. "units pcs pieces lots blocks licences licenses count number no stuck stk".Split(' '),
    ];

    public static Title Of(string written)
    {
        if (written.Length > Limits.NameLength)
            return new(written, written, written);

        var text = NumberSign().Replace(WithoutAccents(written).ToLowerInvariant(), " no");
        var remarks = Brackets().Matches(text).SelectMany(remark => WordsOf(remark.Value));
        var tellingRemarks = remarks.Where(word => !NamesCurrency(word) && !HarmlessRemarks.Contains(word));

        var stem = string.Concat(WordsOf(Brackets().Replace(text, " ")).Where(word => !NamesCurrency(word)));
        return new(string.Concat(WordsOf(text)), stem + string.Concat(tellingRemarks), stem);
    }

    private static bool NamesCurrency(string word) => CurrencyWords.Contains(word) || WrittenAmount.IsCurrency(word);

    private static IEnumerable<string> WordsOf(string text) => Word().Matches(text).Select(word => word.Value);

    private static string WithoutAccents(string text)
    {
        var symbols = text.Normalize(NormalizationForm.FormD);
        return string.Concat(
            symbols.Where(symbol => char.GetUnicodeCategory(symbol) != UnicodeCategory.NonSpacingMark)
        );
    }

    /// <summary>"Bid #" is the number of a bid, not its amount.</summary>
    [GeneratedRegex("#$")]
    private static partial Regex NumberSign();

    [GeneratedRegex(@"[(\[][^)\]]*[)\]]?")]
    private static partial Regex Brackets();

    [GeneratedRegex(@"[^\s_\-./#:*?'’()\[\]]+")]
    private static partial Regex Word();
}
