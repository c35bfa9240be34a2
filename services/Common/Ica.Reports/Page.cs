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
        var options = new TemplateOptions { MemberAccessStrategy = UnsafeMemberAccessStrategy.Instance };
        var context = new TemplateContext(options);
        context.SetValue("title", title);
        context.SetValue("note", note);
        context.SetValue("sections", sections.ToArray());

        var html = LoadTemplate().Render(context, HtmlEncoder.Default);
        File.WriteAllText(path, html);
    }

    private static IFluidTemplate LoadTemplate()
    {
        using var reader = new StreamReader(typeof(Page).Assembly.GetManifestResourceStream("Page.liquid")!);
        return new FluidParser().Parse(reader.ReadToEnd());
    }
}
