using System.Text.RegularExpressions;

namespace Ica.Files;

/// <summary>Words such as "Lot" in "Lot 1", which are no goods themselves.</summary>
internal static partial class Labels
{
    private const string Label =
        "(?<label>lot|item|good|block|licen[cs]e|slot|lane|route|line|zone|area|region|site|plot|parcel|tract|unit"
        + "|product|package|band|channel|room)";

    public static bool IsUsual(string word) => OneLabel().IsMatch(word);

    /// <summary>Turns "Lots 1" into "Lot 1".</summary>
    public static string InSingular(string name) => LeadingPlural().Replace(name, "${label} ");

    [GeneratedRegex($"^{Label}s?$", RegexOptions.IgnoreCase)]
    private static partial Regex OneLabel();

    [GeneratedRegex($"^{Label}s ", RegexOptions.IgnoreCase)]
    private static partial Regex LeadingPlural();
}
