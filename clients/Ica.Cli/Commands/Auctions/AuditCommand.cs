using Ica.Files;
using Ica.Reports.Auctions;

namespace Ica.Cli.Commands.Auctions;

internal sealed class AuditCommand : LeafCommand
{
    private readonly Terminal terminal;
    private readonly Func<string> path;
    private readonly Func<string[]?> receipts;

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
            "A receipt or last hash that must be in the chain. May be repeated.",
            "HASH"
        );
        Does(RunAsync);
    }

    private async Task RunAsync(CancellationToken cancel)
    {
        var export = JsonFile.Read<V1.AuctionExport>(path());

        await using var connection = await Connection.LocalAsync(only: new Solver.SolverModule());
        var fault = await Orchestrator.Audit.FindFaultAsync(export, connection.Channel, cancel);
        if (fault is not null)
            throw new FailureException($"the audit failed: {fault}");

        foreach (var receipt in receipts() ?? [])
        {
            var entry = EventOf(receipt, export);
            var spec = export.Events[0].Created.Spec;
            terminal.Line($"The receipt is event {entry.Number}: {AuctionText.Describe(entry, spec)}");
        }

        PrintVerdict(export);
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

    private void PrintVerdict(V1.AuctionExport export)
    {
        var lastHash = AuctionText.Hash(export.Chain[^1]);
        terminal.Line($"The chain of {export.Chain.Count} events is whole. Last hash: {lastHash}");

        if (export.Events[^1].Finished is null)
            terminal.Line("The history has no outcome to check.");
        else if (export.Events[^1].Finished.Outcome.HasWelfareBound)
            terminal.Line("The allocation, the payments and the welfare bound follow from the reports.");
        else
            terminal.Line("The allocation and the payments follow from the reports.");
    }
}
