using System.Text.RegularExpressions;

namespace Ica.Files;

/// <summary>Bundles with a 0 or a 1 for each good: 0110, or [0, 1, 1, 0].</summary>
internal static partial class BitStrings
{
    /// <summary>Shorter strings, such as 1, 10 and 11, are likelier to be the numbers of goods.</summary>
    private const int LeastDoubtfulLength = 3;

    /// <summary>Each bundle's digits. Null unless all bundles are bit strings or all are vectors.</summary>
    public static string[]? Find(IReadOnlyList<string> texts)
    {
        if (texts.Count > 0 && texts.All(text => Digits().IsMatch(text)))
            return [.. texts];
        if (!texts.All(text => Vector().IsMatch(text)))
            return null;

        // Without a repeated digit, these are lists of the goods 0 and 1.
        string[] digits = [.. texts.Select(text => string.Concat(text.Where(char.IsAsciiDigit)))];
        var repeatsDigit = digits.Any(bits => bits.Distinct().Count() < bits.Length);
        return repeatsDigit && HaveOneLength(digits) ? digits : null;
    }

    /// <summary>Whether the digits cannot well be the numbers of goods.</summary>
    public static bool AreClear(string[] digits, IReadOnlyList<string> texts)
    {
        var areVectors = digits[0] != texts[0];
        var hasLeadingZero = digits.Any(bits => bits is ['0', _, ..]);
        return HaveOneLength(digits) && (areVectors || hasLeadingZero);
    }

    public static bool AreDoubtful(string[] digits) =>
        digits.Distinct().Count() > 1 && digits.Any(bits => bits.Length >= LeastDoubtfulLength);

    public static NamedLot[] Lots(string bits, Func<int, string> nameAt) =>
        [.. bits.Index().Where(bit => bit.Item == '1').Select(bit => new NamedLot(nameAt(bit.Index), 1))];

    private static bool HaveOneLength(string[] digits) => digits.All(bits => bits.Length == digits[0].Length);

    [GeneratedRegex("^[01]+$")]
    private static partial Regex Digits();

    [GeneratedRegex(@"^[\[(]? ?[01](?:\.0?)?(?:(?:[,;] ?| )[01](?:\.0?)?)+ ?[\])]?$")]
    private static partial Regex Vector();
}
