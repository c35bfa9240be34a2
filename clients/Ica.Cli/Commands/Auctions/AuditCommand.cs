using Ica.Files;
using Ica.Orchestrator.Settling;
using Ica.Reports.Auctions;

namespace Ica.Cli.Commands.Auctions;

internal sealed class AuditCommand : LeafCommand
{
    private const double DefaultSeconds = 20;

    private readonly Terminal terminal;
    private readonly Func<string> path;
    private readonly Func<string[]?> receipts;
    private readonly SignatureChecks signatures;
    private readonly Func<double?> timeLimit;

    public AuditCommand(Terminal terminal)
        : base(
            "audit",
            "Check an exported history, and recompute its outcome. Needs no server.",
            "ica auction audit sale/history.json"
        )
    {
        this.terminal = terminal;
        path = Argument<string>("FILE", "The history.json of an export.");
        receipts = Option<string[]>(
            "--receipt",
            "A receipt or last hash, or a saved file of either, that must be in the chain. May be repeated.",
            "HASH|FILE"
        );
        signatures = new SignatureChecks(this);
        timeLimit = Option<double?>(
            "--time-limit",
            $"For an accepted allocation: how long to test its bounds and proofs. Default: {DefaultSeconds}.",
            "SECONDS"
        );
        Does(RunAsync);
    }

    private async Task RunAsync(CancellationToken cancel)
    {
        var seconds = Require.InRange(timeLimit() ?? DefaultSeconds, 0, TimeSpan.SecondsPerDay, "--time-limit");
        var export = JsonFile.Read<V1.AuctionExport>(path());

        await using var connection = await Connection.LocalAsync(only: new Solver.SolverModule());
        var timeForClaims = TimeSpan.FromSeconds(seconds);
        var verdict = await Orchestrator.Audit.CheckAsync(export, connection.Channel, timeForClaims, cancel);
        if (verdict.Fault is { } fault)
            throw new FailureException($"the audit failed: {fault}");

        signatures.Check(path(), export);
        foreach (var receipt in receipts() ?? [])
        {
            var entry = HashIn(receipt) is { } hash ? EventOf(hash, export) : SignatureChecks.EventOf(receipt, export);
            var spec = export.Events[0].Created.Spec;
            terminal.Line($"The receipt is event {entry.Number}: {AuctionText.Describe(entry, spec)}");
        }

        PrintChain(export);
        var words = Wording.Of(export.Events[0].Created.Spec.Direction);
        if (verdict.Claims is { } claims)
            PrintAccepted(export.Events[^1].Finished.Outcome, claims, words);
        else
            PrintOutcome(export, words);
        signatures.Print(terminal, export);
    }

    /// <summary>Null for a signed file.</summary>
    private static string? HashIn(string receipt)
    {
        if (File.Exists(receipt))
            return PlainReceipt.HashIn(File.ReadLines(receipt).FirstOrDefault(""));

        return receipt.Trim().All(char.IsAsciiHexDigit) ? receipt : null;
    }

    private static V1.Event EventOf(string receipt, V1.AuctionExport export)
    {
        foreach (var (entry, link) in export.Events.Zip(export.Chain))
        {
            if (AuctionText.Hash(link).Equals(receipt.Trim(), StringComparison.OrdinalIgnoreCase))
                return entry;
        }

        throw new FailureException($"the audit failed: the receipt {Require.Quote(receipt)} is not in the chain");
    }

    private void PrintChain(V1.AuctionExport export)
    {
        var lastHash = AuctionText.Hash(export.Chain[^1]);
        terminal.Line($"The chain of {export.Chain.Count} events is whole. Last hash: {lastHash}");
    }

    private void PrintAccepted(V1.Outcome outcome, Claims claims, Wording words)
    {
        var gap = SettlementText.Describe(outcome.Gap, words);
        terminal.Line($"The auctioneer accepted the best allocation found: {gap}.");
        terminal.Line("The recorded allocations are feasible, the outcome is their best, and the payments follow.");
        if (outcome.HasWelfareBound)
            terminal.Line($"The {words.Welfare} bound follows from the reports.");

        PrintTally("bounds", claims.Bounds);
        PrintTally($"proofs of a best {words.Total}", claims.Proofs);
    }

    private void PrintTally(string subject, Tally tally)
    {
        const string Rest = " The others were neither confirmed nor refuted; raise --time-limit to try longer.";
        var rest = tally.Confirmed < tally.Made ? Rest : "";
        if (tally.Made > 0)
            terminal.Line($"This audit confirmed {tally.Confirmed} of {tally.Made} recorded {subject}.{rest}");
    }

    private void PrintOutcome(V1.AuctionExport export, Wording words)
    {
        if (export.Events[^1].Finished is null)
            terminal.Line("The history has no outcome to check.");
        else if (export.Events[^1].Finished.Outcome.HasWelfareBound)
            terminal.Line($"The allocation, the payments and the {words.Welfare} bound follow from the reports.");
        else
            terminal.Line("The allocation and the payments follow from the reports.");
    }
}
