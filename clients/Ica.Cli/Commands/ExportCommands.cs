using Google.Protobuf;
using Ica.Files;
using Ica.Reports;

namespace Ica.Cli.Commands;

/// <summary>The commands that defend a result.</summary>
internal static class ExportCommands
{
    public static LeafCommand Export(Terminal terminal)
    {
        var command = new LeafCommand(
            "export",
            "Write the hash-chained history, and the outcome as JSON, CSV and HTML.",
            $"ica auction export {AuctionCommands.SampleId} --out sale"
        );
        var id = command.Argument<string>("ID", "The auction.");
        var (folder, server) = (
            command.Option<string>("--out", "The folder to write to.", "DIR", required: true),
            ServerOptions.OrDefault(command)
        );
        command.Does(async cancel =>
        {
            await using var connection = server.Connect();
            var export = new V1.AuctionExport { FormatVersion = 1 };
            while (
                (
                    await connection.CallAsync(
                        options =>
                            connection.Auctions.ListEventsAsync(
                                new() { AuctionId = id(), AfterEvent = export.Chain.Count },
                                options
                            ),
                        cancel
                    )
                ).Events
                    is { Count: > 0 } page
            )
                export.Chain.AddRange(page);
            export.Events.AddRange(export.Chain.Select(link => V1.Event.Parser.ParseFrom(link.Payload)));
            Write(export, Directory.CreateDirectory(folder()!).FullName);
            terminal.Line(
                $"Wrote {export.Chain.Count} events to {Path.Combine(folder()!, "history.json")}, and the report beside it. Last hash: {HashOf(export.Chain[^1])}"
            );
        });
        return command;
    }

    public static LeafCommand Audit(Terminal terminal)
    {
        var command = new LeafCommand(
            "audit",
            "Check an exported history, and recompute its outcome. Needs no server.",
            "ica auction audit sale/history.json"
        );
        var path = command.Argument<string>("FILE", "The history.json of an export.");
        var receipts = command.Option<string[]>(
            "--receipt",
            "A receipt or last hash that must be in the chain. May be repeated.",
            "HASH"
        );
        command.Does(async cancel =>
        {
            var export = JsonFile.Read<V1.AuctionExport>(path());
            await using var connection = await Connection.LocalAsync(only: new Solver.SolverModule());
            if (await Orchestrator.Audit.FindFaultAsync(export, connection.Channel, cancel) is { } fault)
                throw new FailureException($"the audit failed: {fault}");
            foreach (var receipt in receipts() ?? [])
            {
                var e = export
                    .Events.Zip(export.Chain)
                    .FirstOrDefault(pair =>
                        HashOf(pair.Second).Equals(receipt.Trim(), StringComparison.OrdinalIgnoreCase)
                    )
                    .First
                    ?? throw new FailureException(
                        $"the audit failed: the receipt {Require.Quote(receipt)} is not in the chain"
                    );
                terminal.Line(
                    $"The receipt is event {e.Number}: {AuctionText.Describe(e, export.Events[0].Created.Spec)}"
                );
            }

            terminal.Line($"The chain of {export.Chain.Count} events is whole. Last hash: {HashOf(export.Chain[^1])}");
            terminal.Line(
                export.Events[^1].Finished is null
                    ? "The history has no outcome to check."
                    : "The allocation and the payments follow from the reports."
            );
        });
        return command;
    }

    private static string HashOf(V1.ChainedEvent link) => Convert.ToHexStringLower(link.Hash.Span);

    private static void Write(V1.AuctionExport export, string folder)
    {
        var (created, outcome) = (export.Events[0].Created, export.Events[^1].Finished?.Outcome);
        var (spec, catalogue) = (created.Spec, created.Spec.Catalogue.ToCore());
        File.WriteAllText(
            Path.Combine(folder, "history.json"),
            new JsonFormatter(JsonFormatter.Settings.Default.WithIndentation(" ")).Format(export)
        );
        if (outcome is not null)
        {
            var awards = outcome
                .Awards.Zip(spec.Bidders, (award, bidder) => (bidder.Name, Award: award.ToCore()))
                .ToArray();
            Spreadsheet.Write(
                Path.Combine(folder, "outcome.csv"),
                ["bidder", "bundle", "value", "payment"],
                awards.Select(row =>
                    new object[]
                    {
                        row.Name,
                        BundleText.Format(row.Award.Bundle, catalogue),
                        row.Award.Value,
                        row.Award.Payment,
                    }
                )
            );
            var rows = awards.Select(row => new
            {
                Bidder = row.Name,
                Bundle = BundleText.Counts(row.Award.Bundle, catalogue),
                row.Award.Value,
                row.Award.Payment,
            });
            File.WriteAllText(
                Path.Combine(folder, "outcome.json"),
                System.Text.Json.JsonSerializer.Serialize(
                    new
                    {
                        FormatVersion = 1,
                        created.AuctionId,
                        Awards = rows,
                    },
                    Terminal.JsonOptions
                )
            );
        }

        TextTable goods = new(
            "Goods",
            ["Name", ">Units", ">Reserve price", ">Sold"],
            [
                .. catalogue.Goods.Select(
                    (good, g) =>
                        new[]
                        {
                            good.Name,
                            $"{good.Units}",
                            Terminal.Money(good.ReservePrice),
                            $"{outcome?.Awards.Sum(award => award.Bundle.ToCore()[g])}",
                        }
                ),
            ]
        );
        TextTable events = new(
            "Events",
            [">Number", "Time", "What happened", "Hash"],
            [
                .. export.Events.Zip(export.Chain, (e, link) =>
                    new[] { $"{e.Number}", AuctionText.Time(e.Time), AuctionText.Describe(e, spec), HashOf(link)[..16] }
                ),
            ]
        );
        Page.Write(
            Path.Combine(folder, "report.html"),
            spec.Name is "" ? "Auction report" : spec.Name,
            $"Auction {created.AuctionId}. Last hash: {HashOf(export.Chain[^1])}",
            [
                new(
                    "Result",
                    $"Mechanism {spec.Mechanism.Spelling()}, payments {spec.PaymentRule.Spelling()}. {(outcome is null ? "There is no outcome." : $"Revenue {Terminal.Money(outcome.Awards.Sum(award => award.Payment))}.")}",
                    outcome is null ? [goods] : [AuctionText.Outcome(spec, outcome), goods],
                    []
                ),
                new("History", "history.json holds every query and report.", [events], []),
            ]
        );
    }
}
