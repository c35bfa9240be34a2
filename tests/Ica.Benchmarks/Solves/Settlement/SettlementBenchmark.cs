using Ica.Tests.Support;

namespace Ica.Benchmarks;

/// <summary>Exact winner determination on XOR bids, beside the open MIP solvers, in CPU time on one core.</summary>
internal sealed class SettlementBenchmark(string folder) : IDisposable
{
    private const int WarmUpGoods = 24;
    private const int WarmUpBids = 120;

    private readonly AttemptJournal journal = new(folder);
    private readonly Peer[] peers = InstalledPeers();

    /// <summary>Fills the journal with the peers' attempts, and leaves our solver out.</summary>
    public void RunPeers(IEnumerable<SettlementInstance> instances)
    {
        foreach (var instance in instances)
        {
            var seconds = AttemptsOfPeers(instance).Select(attempt => $"{attempt.ChargedSeconds:F2}");
            Measure.Row([instance.Name, .. seconds]);
        }
    }

    /// <summary>Returns whether all proven totals agree.</summary>
    public bool Run(IEnumerable<SettlementInstance> instances)
    {
        WarmUp();
        var report = new SettlementReport(peers);
        var results = new List<InstanceResult>();

        report.BeginInstances();
        foreach (var result in instances.Select(Compare))
        {
            results.Add(result);
            report.Add(result);
        }

        report.EndInstances();
        CompareVcg(results, report);
        report.PrintTargets();
        return CheckProofs(results);
    }

    public void Dispose() => journal.Dispose();

    private static Peer[] InstalledPeers()
    {
        foreach (var peer in Peer.All)
            Console.WriteLine(peer.IsInstalled ? $"{peer.Name} {peer.Version}" : $"Skipped: no {peer.Program} on PATH");
        return [.. Peer.All.Where(peer => peer.IsInstalled)];
    }

    private static void CompareVcg(List<InstanceResult> results, SettlementReport report)
    {
        SettlementReport.BeginVcg();
        foreach (var result in results)
        {
            if (VcgTrial.Of(result.Instance, result.InProcess) is { } trial)
                report.Add(result.Instance.Name, trial);
        }
    }

    private static bool CheckProofs(List<InstanceResult> results)
    {
        Console.WriteLine();
        var disputed = results.FindAll(result => !result.ProofsAgree);
        foreach (var result in disputed)
        {
            var totals = string.Join(", ", result.Attempts.Select(attempt => attempt.Total));
            Console.WriteLine($"{result.Instance.Name}: a proven total is below {result.BestTotal}. Totals: {totals}");
        }

        if (disputed.Count == 0)
            Console.WriteLine("All proven totals agree.");
        return disputed.Count == 0;
    }

    /// <summary>A replica has compiled its code long before it settles a sale.</summary>
    private void WarmUp()
    {
        foreach (var kind in Enum.GetValues<BidKind>())
        {
            var small = new BidInstance(kind, WarmUpGoods, WarmUpBids, Seed: 0);
            var instance = new SettlementInstance(InstanceFiles.Write(small, Path.Combine(folder, "warm-up")));
            OurSolver.InProcess(instance.Request, new() { PaymentRule = V1.PaymentRule.Vcg });
        }
    }

    private InstanceResult Compare(SettlementInstance instance)
    {
        var inProcess = journal.Recall($"In process {OurSolver.Build}", instance, () =>
            OurSolver.InProcess(instance.Request, new()).ToAttempt()
        );

        // The process does the same work after its start-up, so it cannot have a proof where the call had none.
        var asProcess = inProcess.IsProvenInTime
            ? journal.Recall($"ica solve {OurSolver.Build}", instance, () => OurSolver.AsProcess(instance))
            : new Attempt(Total: 0, IsProven: false, Attempt.LimitSeconds);
        return new(instance, inProcess, asProcess, AttemptsOfPeers(instance));
    }

    private Attempt[] AttemptsOfPeers(SettlementInstance instance) =>
        [.. peers.Select(peer => journal.Recall(peer.Identity, instance, () => peer.Solve(instance, folder)))];
}
