using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Ica.Cli.Experiments;

namespace Ica.Benchmarks;

/// <summary>Keeps each measurement under its solver's version and its input, so that none is made twice.</summary>
internal sealed class AttemptJournal(string folder) : IDisposable
{
    private readonly Journal journal = new(folder);

    /// <param name="solver">Its name, version and settings.</param>
    public Attempt Recall(string solver, SettlementInstance instance, Func<Attempt> measure)
    {
        var identity = $"{solver}\n{Attempt.LimitSeconds}\n{instance.Mps}";
        var key = Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(identity)));
        if (journal.Find(key) is { } run)
            return run.Settings.GetProperty(nameof(Entry.Attempt)).Deserialize<Attempt>()!;

        var attempt = measure();
        var entry = JsonSerializer.SerializeToElement(new Entry(instance.Name, attempt));
        journal.Add(new(key, Seed: 0, solver, entry, Metrics: [], Points: []));
        return attempt;
    }

    public void Dispose() => journal.Dispose();

    private sealed record Entry(string Instance, Attempt Attempt);
}
