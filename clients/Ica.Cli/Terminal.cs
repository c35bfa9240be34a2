using System.Text.Json;
using Google.Protobuf;
using Spectre.Console;

namespace Ica.Cli;

/// <summary>Results go to standard output and progress to standard error. Users' text is never taken as markup or control codes.</summary>
internal sealed class Terminal(TextReader input, TextWriter output, TextWriter error, bool interactive)
{
    private readonly Lock progress = new();
    private bool lineIsOpen;

    public static JsonSerializerOptions JsonOptions { get; } = new(JsonSerializerDefaults.Web) { WriteIndented = true };

    public TextReader In => input;

    public TextWriter Out => output;

    public TextWriter Error => error;

    public bool IsInteractive => interactive;

    /// <summary>Two decimals, or as many as a small amount needs.</summary>
    public static string Money(double amount) =>
        Math.Abs(amount) is > 0 and < 1 ? amount.ToString("0.00####") : (amount + 0.0).ToString("N2");

    /// <summary>Ascending numbers with runs joined: 0-3 7.</summary>
    public static string Ranges<T>(IEnumerable<T> numbers)
        where T : System.Numerics.IBinaryInteger<T> =>
        string.Join(
            ' ',
            numbers
                .Order()
                .Index()
                .GroupBy(entry => entry.Item - T.CreateChecked(entry.Index), entry => entry.Item)
                .Select(run => run.Count() > 2 ? $"{run.First()}-{run.Last()}" : string.Join(' ', run))
                .DefaultIfEmpty("-")
        );

    public static string Printable(string text) => string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c));

    /// <summary>A line for standard error that stays.</summary>
    public void Say(string text)
    {
        lock (progress)
        {
            ClearProgress();
            error.WriteLine(Printable(text));
        }
    }

    /// <summary>A line for standard error that the next one replaces on a terminal.</summary>
    public void Progress(string text)
    {
        lock (progress)
        {
            ClearProgress();
            error.Write(
                interactive
                    ? string.Concat(Printable(text).Take(Math.Max(20, Console.WindowWidth - 1)))
                    : Printable(text) + Environment.NewLine
            );
            lineIsOpen = interactive;
        }
    }

    public void Line(string text = "") => Write(Printable(text));

    public void Json(object value) =>
        Write(
            value is IMessage message
                ? new JsonFormatter(JsonFormatter.Settings.Default.WithIndentation()).Format(message)
                : JsonSerializer.Serialize(value, JsonOptions)
        );

    /// <summary>A header that starts with '>' aligns its column to the right.</summary>
    public void Table(string[] headers, IEnumerable<string[]> rows)
    {
        var table = new Table().Border(interactive ? TableBorder.Rounded : TableBorder.None);
        foreach (var header in headers)
            table.AddColumn(
                new TableColumn(new Text(header.TrimStart('>'), new(decoration: Decoration.Bold)))
                {
                    Alignment = header.StartsWith('>') ? Justify.Right : Justify.Left,
                    NoWrap = header.StartsWith('>'),
                }
            );
        foreach (var row in rows)
            table.AddRow(row.Select(cell => new Text(Printable(cell))));
        var text = new StringWriter();
        var console = AnsiConsole.Create(
            new()
            {
                Out = new AnsiConsoleOutput(text),
                Ansi = interactive ? AnsiSupport.Yes : AnsiSupport.No,
                Enrichment = new() { UseDefaultEnrichers = false },
            }
        );
        console.Profile.Width = interactive ? Math.Max(40, Console.WindowWidth) : 100_000;
        console.Write(table);
        Write(string.Join(Environment.NewLine, text.ToString().TrimEnd().Split('\n').Select(line => line.TrimEnd())));
    }

    private void Write(string text)
    {
        lock (progress)
        {
            ClearProgress();
            output.WriteLine(text);
        }
    }

    private void ClearProgress()
    {
        if (lineIsOpen)
            error.Write("\r\e[K");
        lineIsOpen = false;
    }
}
