using System.Text;
using System.Text.Json;

namespace Ica.Cli.Experiments;

/// <summary>One finished run. <paramref name="Key"/> is a hash of its request, so a changed setting is run afresh.</summary>
internal sealed record Run(
    string Key,
    long Seed,
    string SoftwareVersion,
    JsonElement Settings,
    Dictionary<string, double> Metrics,
    double[][] Points
);

/// <summary>The runs that a results folder holds, one JSON line each after a header line. A line that a crash cut short is dropped.</summary>
internal sealed class Journal : IDisposable
{
    private readonly FileStream file;
    private readonly Dictionary<string, Run> runs = [];

    public Journal(string folder)
    {
        Directory.CreateDirectory(folder);
        var path = Path.Combine(folder, "journal.jsonl");
        file = new(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        var bytes = new byte[file.Length];
        file.ReadExactly(bytes);
        file.SetLength(Array.LastIndexOf(bytes, (byte)'\n') + 1);
        var lines = Encoding
            .UTF8.GetString(bytes, 0, (int)file.Length)
            .Split('\n', StringSplitOptions.RemoveEmptyEntries);
        try
        {
            var header =
                lines.Length > 0
                    ? JsonSerializer.Deserialize<Header>(lines[0], JsonSerializerOptions.Web)!
                    : Append(new Header(1, Guid.NewGuid().ToString("N")));
            if (header.FormatVersion != 1)
                throw new JsonException($"Its format version is {header.FormatVersion}, not 1.");
            Id = header.Id;
            foreach (
                var run in lines
                    .Skip(1)
                    .Select(line => JsonSerializer.Deserialize<Run>(line, JsonSerializerOptions.Web)!)
            )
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
            runs[run.Key] = Append(run);
    }

    public void Dispose() => file.Dispose();

    private T Append<T>(T line)
    {
        file.Write([.. JsonSerializer.SerializeToUtf8Bytes(line, JsonSerializerOptions.Web), (byte)'\n']);
        file.Flush(flushToDisk: true);
        return line;
    }

    private sealed record Header(int FormatVersion, string Id);
}
