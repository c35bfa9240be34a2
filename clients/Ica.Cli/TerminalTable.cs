using Spectre.Console;

namespace Ica.Cli;

/// <summary>Draws a table as text: boxed and fitted to the window for a person, plain for a pipe.</summary>
internal static class TerminalTable
{
    private const char RightAlignedMark = '>';
    private const int LeastWindowColumns = 40;

    /// <summary>So wide that no row wraps.</summary>
    private const int PipeColumns = 100_000;

    public static string Draw(string[] headers, IEnumerable<string[]> rows, bool interactive)
    {
        var table = new Table().Border(interactive ? TableBorder.Rounded : TableBorder.None);
        foreach (var header in headers)
            table.AddColumn(Column(header));
        foreach (var row in rows)
            table.AddRow(row.Select(cell => new Text(Terminal.Printable(cell))));

        var lines = Render(table, interactive).TrimEnd().Split('\n');
        return string.Join(Environment.NewLine, lines.Select(line => line.TrimEnd()));
    }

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

    private static string Render(Table table, bool interactive)
    {
        var text = new StringWriter();
        var settings = new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(text),
            Ansi = interactive ? AnsiSupport.Yes : AnsiSupport.No,
            Enrichment = new() { UseDefaultEnrichers = false },
        };
        var console = AnsiConsole.Create(settings);
        console.Profile.Width = interactive ? Math.Max(LeastWindowColumns, Console.WindowWidth) : PipeColumns;

        console.Write(table);
        return text.ToString();
    }
}
