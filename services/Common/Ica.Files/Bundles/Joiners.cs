using System.Text.RegularExpressions;

namespace Ica.Files;

/// <summary>The signs and words that join goods, and that may also be part of a name.</summary>
internal static partial class Joiners
{
    private const string ClearJoiner = @" (?:[+&/]|(?i:and)) |(?<=[^ |]) ?\| ?(?=[^ |])|(?<=[\w)]) ?\+(?=\w)";
    private const string DoubtfulJoiner = @"(?<=\w)[&/](?=\w)";

    /// <summary>Those that seldom stand in a name: A+B, A|B, A &amp; B, A and B.</summary>
    [GeneratedRegex(ClearJoiner)]
    public static partial Regex Clear();

    /// <summary>Those that often do: AT&amp;T, LHR/JFK.</summary>
    [GeneratedRegex(DoubtfulJoiner)]
    public static partial Regex Doubtful();

    [GeneratedRegex($"{ClearJoiner}|{DoubtfulJoiner}")]
    public static partial Regex Any();
}
