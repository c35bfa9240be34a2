using System.Numerics;
using System.Text.Json;
using System.Text.Json.Serialization;
using Google.Protobuf;

namespace Ica.Cli;

/// <summary>
/// Results go to standard output and progress to standard error. Users' text is never taken as markup or control codes.
/// </summary>
internal sealed class Terminal(TextReader input, TextWriter output, TextWriter error, bool interactive)
{
    private const int LeastProgressColumns = 20;
    private const string EraseLine = "\r\e[K";

    private readonly Lock writing = new();
    private bool progressIsShown;

    public static JsonSerializerOptions JsonOptions { get; } = new(JsonSerializerDefaults.Web) { WriteIndented = true };

    private static JsonSerializerOptions OptionsWithoutNulls { get; } =
        new(JsonOptions) { DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull };

    public TextReader In => input;

    public TextWriter Out => output;

    public TextWriter Error => error;

    public bool IsInteractive => interactive;

    /// <summary>Ascending numbers with runs joined: 0-3 7.</summary>
    public static string Ranges<T>(IEnumerable<T> numbers)
        where T : IBinaryInteger<T>
    {
        // Along a run of consecutive numbers, the number minus its position stays the same.
        var ascending = numbers.Order().Index();
        var runs = ascending.GroupBy(entry => entry.Item - T.CreateChecked(entry.Index), entry => entry.Item);

        var texts = runs.Select(run => run.Count() > 2 ? $"{run.First()}-{run.Last()}" : string.Join(' ', run));
        return string.Join(' ', texts.DefaultIfEmpty("-"));
    }

    public static string Printable(string text) =>
        string.Concat(text.Select(character => char.IsControl(character) ? ' ' : character));

    /// <summary>A line for standard error that stays.</summary>
    public void Say(string text)
    {
        lock (writing)
        {
            ClearProgress();
            error.WriteLine(Printable(text));
        }
    }

    /// <summary>A line for standard error that the next one replaces on a terminal.</summary>
    public void Progress(string text)
    {
        lock (writing)
        {
            ClearProgress();
            var line = Printable(text);
            error.Write(interactive ? CutToWindow(line) : line + Environment.NewLine);
            progressIsShown = interactive;
        }
    }

    public void Line(string text = "") => Write(Printable(text));

    public void Json(object value)
    {
        if (value is IMessage message)
            Write(new JsonFormatter(JsonFormatter.Settings.Default.WithIndentation()).Format(message));
        else
            Write(JsonSerializer.Serialize(value, JsonOptions));
    }

    public void JsonWithoutNulls(object value) => Write(JsonSerializer.Serialize(value, OptionsWithoutNulls));

    /// <summary>A header that starts with '>' aligns its column to the right.</summary>
    public void Table(string[] headers, IEnumerable<string[]> rows) =>
        Write(TerminalTable.Draw(headers, rows, interactive, TerminalTable.UnlimitedColumns));

    /// <summary>A table whose long cells wrap in a pipe too.</summary>
    public void WrappedTable(string[] headers, IEnumerable<string[]> rows) =>
        Write(TerminalTable.Draw(headers, rows, interactive, TerminalTable.PageColumns));

    public void WrappedLine(string text) => Write(TerminalTable.Wrap(text, interactive));

    /// <summary>A line that wrapped could not be erased.</summary>
    private static string CutToWindow(string line)
    {
        var columns = Math.Max(LeastProgressColumns, Console.WindowWidth - 1);
        return string.Concat(line.Take(columns));
    }

    private void Write(string text)
    {
        lock (writing)
        {
            ClearProgress();
            output.WriteLine(text);
        }
    }

    private void ClearProgress()
    {
        if (progressIsShown)
            error.Write(EraseLine);
        progressIsShown = false;
    }
}
