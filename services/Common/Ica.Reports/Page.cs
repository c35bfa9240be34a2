using System.Text.Encodings.Web;
using Fluid;

namespace Ica.Reports;

/// <summary>A header that starts with '>' aligns its column to the right.</summary>
internal sealed record TextTable(string Caption, string[] Headers, string[][] Rows);

internal sealed record Section(string Title, string Note, TextTable[] Tables, Chart[] Charts);

/// <summary>One self-contained HTML page. Every value is escaped, and the page may load and run nothing.</summary>
internal static class Page
{
    public static void Write(string path, string title, string note, IEnumerable<Section> sections)
    {
        using var template = new StreamReader(typeof(Page).Assembly.GetManifestResourceStream("Page.liquid")!);
        var context = new TemplateContext(
            new TemplateOptions { MemberAccessStrategy = UnsafeMemberAccessStrategy.Instance }
        );
        context.SetValue("title", title).SetValue("note", note).SetValue("sections", sections.ToArray());
        File.WriteAllText(path, new FluidParser().Parse(template.ReadToEnd()).Render(context, HtmlEncoder.Default));
    }
}
