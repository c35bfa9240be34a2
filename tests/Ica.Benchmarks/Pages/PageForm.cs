using System.Net;
using System.Text.RegularExpressions;

namespace Ica.Benchmarks;

/// <summary>Reads a form from a page, as a browser would send it.</summary>
internal static partial class PageForm
{
    /// <summary>The form with this id. A field in which nothing is typed keeps its value.</summary>
    public static FormUrlEncodedContent Fill(string page, string id, Func<string, string?> typedIn)
    {
        var start = page.IndexOf($"id=\"{id}\"", StringComparison.Ordinal);
        var form = page[start..page.IndexOf("</form>", start, StringComparison.Ordinal)];
        return new(Field().Matches(form).Select(Entry));

        KeyValuePair<string, string> Entry(Match field)
        {
            var name = field.Groups["name"].Value;
            return new(name, typedIn(name) ?? WebUtility.HtmlDecode(field.Groups["value"].Value));
        }
    }

    [GeneratedRegex("""<input[^>]* name="(?<name>[^"]+)"([^>]* value="(?<value>[^"]*)")?""")]
    private static partial Regex Field();
}
