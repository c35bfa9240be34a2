using Ica.Cli.Experiments.Studies;
using Ica.Files;
using Ica.Reports;

namespace Ica.Cli.Experiments.Results;

/// <summary>
/// Other people's results, from a table with the columns domain, mechanism, seed, efficiency and optionally variant.
/// </summary>
internal sealed class PublishedRuns
{
    /// <summary>Rounding may put a published efficiency slightly above 1.</summary>
    private const double HighestEfficiency = 1.001;

    private const double SameResultTolerance = 1e-6;

    private static readonly string[] Headers =
    [
        "Setting",
        "Published",
        ">Seeds",
        ">Our loss %",
        ">Their loss %",
        ">Same result",
        ">Paired p",
    ];

    private readonly PublishedRun[] runs;

    public PublishedRuns(string path, Dialect dialect)
    {
        runs = ReadRuns(TableFile.Read(path, dialect, "domain", "mechanism", "seed", "efficiency"));
        Require.That(runs.Length > 0, path, "holds no results");
    }

    /// <summary>Each series against each published mechanism, on the seeds that both have.</summary>
    public TextTable Compare(Series[] allSeries)
    {
        var reported = allSeries.Where(series => !series.IsSelection && series.Has(EfficiencyStudy.Efficiency));
        return new("Against published results, paired by seed", Headers, [.. reported.SelectMany(RowsFor)]);
    }

    private static PublishedRun[] ReadRuns(TableFile table)
    {
        var domainColumn = table.Column("domain");
        var variantColumn = table.Column("variant");
        var mechanismColumn = table.Column("mechanism");
        var seeds = table.Numbers(table.Column("seed"));
        var efficiencies = table.Numbers(table.Column("efficiency"));
        table.WarnOfIgnoredColumns();
        return table.Each(ReadRun);

        PublishedRun ReadRun(Row row, int index)
        {
            var domain = Choose<V1.Domain>(row[domainColumn], "domain");
            var variantCell = row[variantColumn];
            var variant = variantCell.IsEmpty ? V1.Variant.Current : Choose<V1.Variant>(variantCell, "variant");

            var seed = seeds[index] ?? throw new InputException("seed", "is empty");
            var efficiency = efficiencies[index] ?? throw new InputException("efficiency", "is empty");
            Require.InRange(efficiency, 0, HighestEfficiency, "efficiency");

            return new(Series.TaskOf(domain, variant), row[mechanismColumn].Text, (long)seed, efficiency);
        }
    }

    private static T Choose<T>(Cell cell, string field)
        where T : Enum => (T)Choices.Parse(typeof(T), cell.Text, field);

    private static Pair PairOf(Run ours, PublishedRun theirs) =>
        new(ours.Metrics[EfficiencyStudy.Efficiency], theirs.Efficiency);

    private static string[] RowOf(string setting, string mechanism, Pair[] pairs)
    {
        double[] ours = [.. pairs.Select(pair => pair.Ours)];
        double[] theirs = [.. pairs.Select(pair => pair.Theirs)];
        var sameResults = pairs.Count(pair => Math.Abs(pair.Ours - pair.Theirs) < SameResultTolerance);
        var pValue = ResultTables.PValue(Significance.Paired(ours, theirs));

        return [setting, mechanism, $"{pairs.Length}", MeanLoss(ours), MeanLoss(theirs), $"{sameResults}", pValue];
    }

    private static string MeanLoss(double[] efficiencies) =>
        (Column.Percent - Column.Percent * efficiencies.Average()).ToString("F3");

    private IEnumerable<string[]> RowsFor(Series series)
    {
        var task = series.Task;
        foreach (var mechanism in runs.Where(run => run.Task == task).GroupBy(run => run.Mechanism))
        {
            Pair[] pairs = [.. series.Runs.Join(mechanism, ours => ours.Seed, theirs => theirs.Seed, PairOf)];
            if (pairs.Length > 0)
                yield return RowOf(series.Name, mechanism.Key, pairs);
        }
    }

    private sealed record PublishedRun(string Task, string Mechanism, long Seed, double Efficiency);

    /// <summary>The efficiencies on one seed.</summary>
    private sealed record Pair(double Ours, double Theirs);
}
