using Spectre.Console;
using Spectre.Console.Rendering;

namespace Ica.Cli;

/// <summary>Draws a table as text: boxed and fitted to the window for a person, plain for a pipe.</summary>
internal static class TerminalTable
{
    /// <summary>The width of output that is meant for reading even in a pipe or a file.</summary>
    public const int PageColumns = 100;

    private const char RightAlignedMark = '>';
    private const int LeastWindowColumns = 40;

    /// <summary>So wide that no row wraps.</summary>
    public const int UnlimitedColumns = 100_000;

    public static string Draw(string[] headers, IEnumerable<string[]> rows, bool interactive, int pipeColumns)
    {
        var table = new Table().Border(interactive ? TableBorder.Rounded : TableBorder.None);
        foreach (var header in headers)
            table.AddColumn(Column(header));
        foreach (var row in rows)
            table.AddRow(row.Select(cell => new Text(Terminal.Printable(cell))));

        return Render(table, interactive, pipeColumns);
    }

    /// <summary>Breaks text into lines that fit the window, or a page.</summary>
    public static string Wrap(string text, bool interactive) =>
        Render(new Text(Terminal.Printable(text)), interactive, PageColumns);

    private static TableColumn Column(string header)
    {
        var isRightAligned = header.StartsWith(RightAlignedMark);
        var title = new Text(header.TrimStart(RightAlignedMark), new Style(decoration: Decoration.Bold));
        return new TableColumn(title)
        {
            Alignment = isRightAligned ? Justify.Right : Justify.Left,
            NoWrap = isRightAligned,
        };
    }

    private static string Render(IRenderable content, bool interactive, int pipeColumns)
    {
        var text = new StringWriter();
        var settings = new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(text),
            Ansi = interactive ? AnsiSupport.Yes : AnsiSupport.No,
            Enrichment = new() { UseDefaultEnrichers = false },
        };
        var console = AnsiConsole.Create(settings);
        console.Profile.Width = interactive ? Math.Max(LeastWindowColumns, Console.WindowWidth) : pipeColumns;

        console.Write(content);
        var lines = text.ToString().TrimEnd().Split('\n');
        return string.Join(Environment.NewLine, lines.Select(line => line.TrimEnd()));
    }
}
