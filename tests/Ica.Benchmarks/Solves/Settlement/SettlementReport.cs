namespace Ica.Benchmarks;

/// <summary>Prints the settlement benchmark's tables, and whether each target is met.</summary>
internal sealed class SettlementReport(Peer[] peers)
{
    /// <summary>Added to every time in a mean or ratio, so that the easiest instances do not decide it.</summary>
    private const double ShiftSeconds = 1;

    private const double MostMeanRatio = 0.5;
    private const double MostMeanRatioAsProcess = 0.7;
    private const double MostSingleRatio = 3;
    private const double LeastShare = 0.995;
    private const double MostVcgRatio = 0.5;

    private readonly List<InstanceResult> results = [];
    private readonly List<VcgTrial> trials = [];

    public void BeginInstances() =>
        Header(["Instance", "In process", "`ica solve`", .. peers.Select(peer => peer.Name)]);

    public void Add(InstanceResult result)
    {
        results.Add(result);
        Measure.Row([result.Instance.Name, .. result.Attempts.Select(attempt => Describe(attempt, result))]);
    }

    public void EndInstances()
    {
        var columns = Enumerable.Range(0, results[0].Attempts.Length);
        var means = columns.Select(column => ShiftedMean(result => result.Attempts[column]));
        Measure.Row(["Shifted geometric mean", .. means.Select(mean => $"{mean:F2}")]);
    }

    public static void BeginVcg() => Header("Instance", "Winners", "With VCG", "Each economy afresh", "Ratio");

    public void Add(string instance, VcgTrial trial)
    {
        trials.Add(trial);
        var unfinished = trial.Together.IsProven ? "" : "Over ";
        var together = $"{unfinished}{trial.Together.CpuSeconds:F2}";
        Measure.Row(instance, trial.Winners, together, $"{trial.AfreshSeconds:F2}", $"{unfinished}{trial.Ratio:F2}");
    }

    public void PrintTargets()
    {
        Header("Measure", "Target", "Measured", "Verdict");
        if (peers.Length > 0)
        {
            PrintMeans();
            PrintWorstRatio("in process", result => result.InProcess);
            PrintWorstRatio("as `ica solve`", result => result.AsProcess);
        }

        PrintLeastShare();
        PrintVcg();
    }

    private static void Header(params string[] titles)
    {
        Console.WriteLine();
        Measure.Row(titles);
        Console.WriteLine($"|{string.Concat(titles.Select(_ => "---|"))}");
    }

    private static string Describe(Attempt attempt, InstanceResult result)
    {
        if (attempt.IsProvenInTime)
            return $"{attempt.CpuSeconds:F2}";
        return attempt.Total > 0 ? $"{100 * result.ShareOfBest(attempt):F2}%" : "No proof";
    }

    private static void AtMost(string measure, double target, double measured, string note) =>
        Measure.Row(measure, $"At most {target}", $"{measured:F2} ({note})", Verdict(measured <= target));

    private static string Verdict(bool isMet) => isMet ? "Met" : "**Missed**";

    private double ShiftedMean(Func<InstanceResult, Attempt> attempt)
    {
        var meanLogarithm = results.Average(result => Math.Log(attempt(result).ChargedSeconds + ShiftSeconds));
        return Math.Exp(meanLogarithm) - ShiftSeconds;
    }

    private void PrintMeans()
    {
        var best = Enumerable.Range(0, peers.Length).MinBy(MeanOfPeer);
        var inProcess = ShiftedMean(result => result.InProcess) / MeanOfPeer(best);
        var asProcess = ShiftedMean(result => result.AsProcess) / MeanOfPeer(best);
        AtMost("Mean / best peer's, in process", MostMeanRatio, inProcess, peers[best].Name);
        AtMost("Mean / best peer's, as `ica solve`", MostMeanRatioAsProcess, asProcess, peers[best].Name);

        double MeanOfPeer(int peer) => ShiftedMean(result => result.Peers[peer]);
    }

    private void PrintWorstRatio(string manner, Func<InstanceResult, Attempt> ours)
    {
        var worst = results.MaxBy(Ratio)!;
        AtMost($"Worst time / fastest peer's, {manner}", MostSingleRatio, Ratio(worst), worst.Instance.Name);

        double Ratio(InstanceResult result)
        {
            var fastest = result.Peers.Min(peer => peer.ChargedSeconds);
            return (ours(result).ChargedSeconds + ShiftSeconds) / (fastest + ShiftSeconds);
        }
    }

    private void PrintLeastShare()
    {
        var unproven = results.Where(result => !result.IsProvenByAnyone);
        if (unproven.MinBy(result => result.ShareOfBest(result.InProcess)) is not { } worst)
            return;

        var share = worst.ShareOfBest(worst.InProcess);
        Measure.Row(
            "Least share of the best total, where no one has a proof",
            $"At least {100 * LeastShare}%",
            $"{100 * share:F2}% ({worst.Instance.Name})",
            Verdict(share >= LeastShare)
        );
    }

    private void PrintVcg()
    {
        if (trials.Count == 0)
            return;

        var meanRatio = Math.Exp(trials.Average(trial => Math.Log(trial.Ratio)));
        var within = trials.Count(trial => trial.Together.IsProven && trial.Ratio <= MostVcgRatio);
        var areFinished = trials.All(trial => trial.Together.IsProven);
        Measure.Row(
            "VCG / each economy afresh, geometric mean",
            $"At most {MostVcgRatio}",
            $"{(areFinished ? "" : "Over ")}{meanRatio:F2} ({within} of {trials.Count} are within the target)",
            Verdict(areFinished && meanRatio <= MostVcgRatio)
        );
    }
}
