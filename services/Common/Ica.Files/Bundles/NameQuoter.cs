using System.Text;
using System.Text.RegularExpressions;

namespace Ica.Files;

/// <summary>Puts quotes around the known names that would pass for notation, such as LHR 08:00 or AT&amp;T.</summary>
internal sealed partial class NameQuoter
{
    private readonly HashSet<string> names;
    private readonly int[] lengthsDescending;

    public NameQuoter(IEnumerable<string> knownNames)
    {
        names = new(knownNames.Where(name => LikeNotation().IsMatch(name)), StringComparer.OrdinalIgnoreCase);
        lengthsDescending = [.. names.Select(name => name.Length).Distinct().OrderDescending()];
    }

    public string Quote(string text)
    {
        var result = new StringBuilder();
        var position = 0;
        while (position < text.Length)
        {
            var nameLength = LongestNameAt(text, position);
            var quotedLength = Notation.QuotedLengthAt(text, position);
            var piece = text.Substring(position, Math.Max(1, Math.Max(nameLength, quotedLength)));

            var isName = nameLength == piece.Length;
            if (isName)
                RequireNoOverlap(text, position, position + nameLength);

            result.Append(isName ? BundleText.InQuotes(piece) : piece);
            position += piece.Length;
        }

        return result.ToString();
    }

    private static bool IsInsideWord(string text, int position) =>
        position > 0
        && position < text.Length
        && char.IsLetterOrDigit(text[position - 1])
        && char.IsLetterOrDigit(text[position]);

    private static bool FollowsCount(string text, int position) =>
        text.AsSpan(0, position) is [.., >= '0' and <= '9', 'x'];

    private int LongestNameAt(string text, int start)
    {
        if (IsInsideWord(text, start) && !FollowsCount(text, start))
            return 0;

        var lookup = names.GetAlternateLookup<ReadOnlySpan<char>>();
        return lengthsDescending.FirstOrDefault(length =>
            start + length <= text.Length
            && !IsInsideWord(text, start + length)
            && lookup.Contains(text.AsSpan(start, length))
        );
    }

    private void RequireNoOverlap(string text, int start, int end)
    {
        for (var inside = start + 1; inside < end; inside++)
        {
            if (inside + LongestNameAt(text, inside) > end)
                throw new InputException("bundle", $"{Require.Quote(text)} can be read in two ways; quote each name");
        }
    }

    [GeneratedRegex(@"[^\w ]|\band\b|\d ?x|x ?\d", RegexOptions.IgnoreCase)]
    private static partial Regex LikeNotation();
}
