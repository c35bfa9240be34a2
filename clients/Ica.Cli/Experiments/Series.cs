using Ica.Cli.Experiments.Studies;

namespace Ica.Cli.Experiments;

/// <summary>One setting's runs, in the order of the seeds.</summary>
/// <param name="IsSelection">Whether they are the selection seeds, rather than those that are reported.</param>
internal sealed record Series(Arm Arm, Setting Setting, bool IsSelection, Run[] Runs)
{
    public string Name
    {
        get
        {
            string[] parts = [Arm.Name, Setting.Label];
            return string.Join(": ", parts.Where(part => part is not "").DefaultIfEmpty("all"));
        }
    }

    public V1.Domain Domain => Study.InstanceOf(Setting.Request).Domain;

    public V1.Variant Variant => Study.InstanceOf(Setting.Request).Variant.Or(V1.Variant.Current);

    /// <summary>The domain, the variant, and what is predicted. Only series with the same task are compared.</summary>
    public string Task =>
        Setting.Request is V1.MeasurePredictionRequest prediction
            ? $"{Goods} {prediction.BidderType} T={prediction.TrainingBundles}"
            : Goods;

    private string Goods =>
        Study.InstanceOf(Setting.Request) switch
        {
            { Source: not "" and var source } => source,
            { Size: > 0 and var size } => $"{TaskOf(Domain, Variant)} size={size}",
            _ => TaskOf(Domain, Variant),
        };

    public static string TaskOf(V1.Domain domain, V1.Variant variant) => $"{domain.Spelling()} {variant.Spelling()}";

    public bool Has(string metric) => Runs.Any(run => run.Metrics.ContainsKey(metric));

    public double[] Values(string metric) =>
        [.. Runs.Where(run => run.Metrics.ContainsKey(metric)).Select(run => run.Metrics[metric])];
}
