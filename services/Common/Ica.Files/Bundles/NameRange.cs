using System.Text.RegularExpressions;

namespace Ica.Files;

/// <summary>Names that end in consecutive numbers or letters: 1-3, A1-A3, Lots 1 to 3, A–C.</summary>
/// <param name="Stem">What stands before the number or the letter.</param>
/// <param name="Digits">The least number of digits, for names such as 007. It is 0 for letters.</param>
internal sealed partial record NameRange(string Stem, int First, int Last, int Digits)
{
    private const string Start = @"(?<stem>(?:.{0,40}?[^0-9])??)(?<first>[0-9]{1,9})";
    private const string StartByLetter = @"(?<stem>(?:\p{L}{1,40} )?)(?<first>[a-z])";
    private const string To = @"(?: ?(?:[-‐‑–—−]|\.{2,3}|…) ?| to )(?:\k<stem>)?";

    public bool IsOfLetters => Digits == 0;

    public int Count => Last - First + 1;

    /// <summary>Whether the ends are in order, and near enough for a sale.</summary>
    public bool IsValid => Count is > 1 and <= Limits.Goods;

    public IEnumerable<string> Names => Enumerable.Range(First, Count).Select(NameAt);

    /// <summary>Null unless the text has the form of a range. The result may be invalid.</summary>
    public static NameRange? Parse(string text) => Of(Range().Match(text));

    /// <summary>The range that holds only this name, if the name could be in a range.</summary>
    public static NameRange? OfOne(string name) => Of(OneName().Match(name));

    public string NameAt(int position) =>
        IsOfLetters ? $"{Stem}{(char)position}" : Stem + position.ToString().PadLeft(Digits, '0');

    private static NameRange? Of(Match match)
    {
        if (!match.Success)
            return null;

        var stem = Labels.InSingular(match.Groups["stem"].Value);
        var first = match.Groups["first"].Value;
        var last = match.Groups["last"].Success ? match.Groups["last"].Value : first;
        if (char.IsAsciiDigit(first[0]))
            return new(stem, int.Parse(first), int.Parse(last), Digits: first.Length);

        return new(stem, char.ToUpperInvariant(first[0]), char.ToUpperInvariant(last[0]), Digits: 0);
    }

    [GeneratedRegex(
        $"^(?:{Start}{To}(?<last>[0-9]{{1,9}})|{StartByLetter}{To}(?<last>[a-z]))$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Range();

    [GeneratedRegex($"^(?:{Start}|{StartByLetter})$", RegexOptions.IgnoreCase)]
    private static partial Regex OneName();
}
