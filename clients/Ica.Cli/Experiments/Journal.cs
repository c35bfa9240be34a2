using System.Text;
using System.Text.Json;

namespace Ica.Cli.Experiments;

/// <summary>One finished run.</summary>
/// <param name="Key">A hash of its request, so that a changed setting is run afresh.</param>
internal sealed record Run(
    string Key,
    long Seed,
    string SoftwareVersion,
    JsonElement Settings,
    Dictionary<string, double> Metrics,
    double[][] Points
);

/// <summary>The runs that a results folder holds, one JSON line each after a header line.</summary>
internal sealed class Journal : IDisposable
{
    private const int FormatVersion = 1;
    private const byte LineEnd = (byte)'\n';

    private readonly FileStream file;
    private readonly Dictionary<string, Run> runs = [];

    public Journal(string folder)
    {
        Directory.CreateDirectory(folder);
        var path = Path.Combine(folder, "journal.jsonl");
        file = new(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);

        var lines = KeepWholeLines();
        try
        {
            var header = lines.Length > 0 ? ReadHeader(lines[0]) : WriteHeader();
            Id = header.Id;
            foreach (var run in lines.Skip(1).Select(Parse<Run>))
                runs[run.Key] = run;
        }
        catch (JsonException e)
        {
            file.Dispose();
            throw new InputException(path, $"cannot be read; choose another --out folder. {e.Message}");
        }
    }

    public string Id { get; }

    public Run? Find(string key)
    {
        lock (runs)
            return runs.GetValueOrDefault(key);
    }

    public void Add(Run run)
    {
        lock (runs)
        {
            Append(run);
            runs[run.Key] = run;
        }
    }

    public void Dispose() => file.Dispose();

    private static T Parse<T>(string line) => JsonSerializer.Deserialize<T>(line, JsonSerializerOptions.Web)!;

    private static Header ReadHeader(string line)
    {
        var header = Parse<Header>(line);
        if (header.FormatVersion != FormatVersion)
            throw new JsonException($"Its format version is {header.FormatVersion}, not {FormatVersion}.");

        return header;
    }

    private Header WriteHeader()
    {
        var header = new Header(FormatVersion, Guid.NewGuid().ToString("N"));
        Append(header);
        return header;
    }

    /// <summary>Removes a last line that a crash cut short, and gives the others.</summary>
    private string[] KeepWholeLines()
    {
        var bytes = new byte[file.Length];
        file.ReadExactly(bytes);

        var wholeLength = Array.LastIndexOf(bytes, LineEnd) + 1;
        file.SetLength(wholeLength);
        return Encoding.UTF8.GetString(bytes, 0, wholeLength).Split('\n', StringSplitOptions.RemoveEmptyEntries);
    }

    private void Append<T>(T line)
    {
        file.Write([.. JsonSerializer.SerializeToUtf8Bytes(line, JsonSerializerOptions.Web), LineEnd]);
        file.Flush(flushToDisk: true);
    }

    private sealed record Header(int FormatVersion, string Id);
}
