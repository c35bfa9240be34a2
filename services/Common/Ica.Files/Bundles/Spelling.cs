using System.Text.RegularExpressions;

namespace Ica.Files;

/// <summary>What the spellings of one name have in common.</summary>
internal static partial class Spelling
{
    /// <summary>The same for "Lot 1", "lot1" and "LOT-1", but not for "1 2" and "12".</summary>
    public static string Key(string name) => Spacing().Replace(name, "").ToUpperInvariant();

    [GeneratedRegex(@"(?<=\p{L})(?: ?[-–_#] ?| )(?=\w)|(?<=\d)[-_ ](?=\p{L})")]
    private static partial Regex Spacing();
}
