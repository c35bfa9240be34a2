using Ica.Files;
using Ica.Reports.Auctions;

namespace Ica.Cli.Commands.Auctions;

/// <summary>Prints where an auction stands, who is awaited, and the outcome.</summary>
internal static class AuctionPrinter
{
    public static void Print(Terminal terminal, V1.Auction auction, bool json)
    {
        foreach (var warning in auction.Warnings)
            terminal.Say($"warning: {warning}");

        if (json)
        {
            terminal.Json(auction);
            return;
        }

        var reason = auction.Reason is "" ? "" : $" ({auction.Reason})";
        terminal.WrappedLine($"{auction.Id} {auction.Name}: {auction.State.Spelling()}, round {auction.Round}{reason}");

        if (auction.Organisation is not "")
            terminal.WrappedLine($"Organisation: {auction.Organisation}");

        foreach (var line in SigningText.Lines(auction.Signing))
            terminal.Line(line);

        if (auction.Deadline is not null)
        {
            var awaited = string.Join(", ", auction.AwaitedBidders.DefaultIfEmpty("nobody"));
            var deadline = ScheduleText.Time(auction.Deadline, auction.Spec.Schedule);
            terminal.WrappedLine($"Deadline {deadline}; awaiting {awaited}");
        }

        foreach (var setAside in SetAsideText.Of(auction.Spec))
            terminal.WrappedLine(setAside);

        foreach (var line in ScheduleText.Terms(auction.Spec.Schedule).Concat(ExtensionText.Status(auction)))
            terminal.WrappedLine(line);

        if (auction.Outcome is null && ActivityText.Eligibilities(auction) is { Rows.Length: > 0 } eligibilities)
            terminal.WrappedTable(eligibilities.Headers, eligibilities.Rows);

        var words = Wording.Of(auction.Spec.Direction);
        if (auction.Standing is { } standing)
            terminal.WrappedLine($"Standing: {Standings.Describe(standing, words)}");

        if (auction.Settlement is { } progress)
            terminal.WrappedLine($"Settlement: {SettlementText.Describe(progress, words)}");

        if (auction.StruckBidders.Count > 0)
            terminal.WrappedLine($"Struck: {string.Join(", ", auction.StruckBidders)}");

        if (auction.Outcome is not null)
            PrintOutcome(terminal, auction.Spec, auction.Outcome);

        if (auction.Proposal is { } proposal)
        {
            PrintOutcome(terminal, auction.Spec, proposal.Outcome);
            terminal.Line("Bidders do not see this outcome yet. To make it final, run:");
            terminal.Line($"ica auction approve {auction.Id} --proposal {proposal.Id} --reason TEXT");
        }
    }

    private static void PrintOutcome(Terminal terminal, V1.AuctionSpec spec, V1.Outcome outcome)
    {
        if (outcome.Gap is { } gap)
            terminal.WrappedLine($"Accepted: {SettlementText.Describe(gap, Wording.Of(spec.Direction))}");

        var table = AuctionTables.Outcome(spec, outcome);
        terminal.WrappedTable(table.Headers, table.Rows);
        if (PurchaseSummary.Of(spec, outcome) is { } purchase)
            terminal.WrappedLine($"{purchase.PaymentsInWords} {purchase.ElsewhereInWords}");
    }
}
