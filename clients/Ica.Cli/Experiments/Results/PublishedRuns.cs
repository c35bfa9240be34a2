using Ica.Files;
using Ica.Reports;

namespace Ica.Cli.Experiments;

/// <summary>Other people's results by seed, from a table with the columns domain, mechanism, seed, efficiency and optionally variant.</summary>
internal sealed class PublishedRuns
{
    private readonly ILookup<(string Task, string Mechanism), (long Seed, double Efficiency)> runs;

    public PublishedRuns(string path, Dialect dialect)
    {
        var table = TableFile.Read(path, dialect, "domain", "mechanism", "seed", "efficiency");
        var (domain, variant, mechanism) = (table.Column("domain"), table.Column("variant"), table.Column("mechanism"));
        var (seeds, efficiencies) = (table.Numbers(table.Column("seed")), table.Numbers(table.Column("efficiency")));
        runs = table
            .Each(
                (row, k) =>
                    (
                        Key: (
                            $"{Spelling<V1.Domain>(row[domain].Text, "domain")} {Spelling<V1.Variant>(row[variant].IsEmpty ? "current" : row[variant].Text, "variant")}",
                            row[mechanism].Text
                        ),
                        Run: (
                            (long)(seeds[k] ?? throw new InputException("seed", "is empty")),
                            Require.InRange(
                                efficiencies[k] ?? throw new InputException("efficiency", "is empty"),
                                0,
                                1.001,
                                "efficiency"
                            )
                        )
                    )
            )
            .ToLookup(entry => entry.Key, entry => entry.Run);
        Require.That(runs.Count > 0, path, "holds no results");

        static string Spelling<T>(string text, string field) => Choices.Parse(typeof(T), text, field).Spelling();
    }

    /// <summary>Each series against each published mechanism, on the seeds that both have.</summary>
    public TextTable Compare(Series[] series) =>
        new(
            "Against published results, paired by seed",
            ["Setting", "Published", ">Seeds", ">Our loss %", ">Their loss %", ">Same result", ">Paired p"],
            [
                .. from one in series
                where !one.IsSelection && one.Values("efficiency").Length > 0
                from theirs in runs
                where theirs.Key.Task == one.Task
                let pairs = one
                    .Runs.Join(
                        theirs,
                        run => run.Seed,
                        run => run.Seed,
                        (ours, other) => (Ours: ours.Metrics["efficiency"], Theirs: other.Efficiency)
                    )
                    .ToArray()
                where pairs.Length > 0
                select new[]
                {
                    one.Name,
                    theirs.Key.Mechanism,
                    $"{pairs.Length}",
                    $"{100 - 100 * pairs.Average(pair => pair.Ours):F3}",
                    $"{100 - 100 * pairs.Average(pair => pair.Theirs):F3}",
                    $"{pairs.Count(pair => Math.Abs(pair.Ours - pair.Theirs) < 1e-6)}",
                    ResultTables.PValue(
                        Significance.Paired(
                            [.. pairs.Select(pair => pair.Ours)],
                            [.. pairs.Select(pair => pair.Theirs)]
                        )
                    ),
                },
            ]
        );
}
