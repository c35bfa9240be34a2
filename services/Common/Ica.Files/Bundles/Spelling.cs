using System.Text;
using System.Text.RegularExpressions;

namespace Ica.Files;

/// <summary>What the spellings of one name have in common.</summary>
internal static partial class Spelling
{
    /// <summary>The same for "Lot 1", "lot1" and "LOT-1", and for "1" and "1.0", but not for "1 2" and "12".</summary>
    public static string Key(string name)
    {
        var inNarrowLetters = FullWidthLetter()
            .Replace(name, letter => letter.Value.Normalize(NormalizationForm.FormKC));
        return Spacing().Replace(inNarrowLetters, "").ToUpperInvariant();
    }

    [GeneratedRegex(@"[\uFF01-\uFF5E]")]
    private static partial Regex FullWidthLetter();

    [GeneratedRegex(@"(?<=\p{L})(?: ?[-–_#] ?| )(?=\w)|(?<=\d)[-_ ](?=\p{L})|(?<=^\d+)\.0$")]
    private static partial Regex Spacing();
}
