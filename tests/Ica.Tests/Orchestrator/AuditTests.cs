using Google.Protobuf;
using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Storage;

namespace Ica.Tests.Orchestrator;

public sealed class AuditTests : ServerTest, IDisposable
{
    private const string NameWithFormulaAndMarkup = "=cmd|<b>x</b>";

    private readonly Scratch scratch = new();

    private string HistoryFile => scratch["history.json"];

    [Fact]
    public async Task A_bid_of_ones_own_counts_and_the_audit_finds_its_receipt()
    {
        var bid = await ExportASaleWithAnOwnBidAsync();

        var withReceipt = await Command.RunAsync($"auction audit --receipt {bid.Receipt}", HistoryFile);
        var withMadeUpReceipt = await Command.RunAsync("auction audit --receipt 00ff", HistoryFile);

        Assert.Equal(1000.5, bid.Award.Value);
        Assert.Contains("follow from the reports", withReceipt.Succeeded().Output);
        Assert.Contains("not in the chain", withMadeUpReceipt.Error);
    }

    [Fact]
    public async Task An_exported_name_is_neither_a_formula_nor_markup()
    {
        await ExportASaleWithAnOwnBidAsync();

        Assert.Contains("\n'=cmd|", File.ReadAllText(scratch["outcome.csv"]));
        Assert.DoesNotContain("<b>", File.ReadAllText(scratch["report.html"]));
    }

    [Fact]
    public async Task The_audit_catches_tampering()
    {
        await ExportASaleWithAnOwnBidAsync();

        var changedEvent = await FaultFoundAfterAsync(export => export.Events[2].ReportsReceived.Bidder = 1);
        var changedLink = await FaultFoundAfterAsync(export => export.Chain[2].Payload = export.Chain[3].Payload);
        var changedPayment = await FaultFoundAfterAsync(LowerAPaymentAndMendTheChain);

        Assert.Contains("event 3 is not shown as it was recorded", changedEvent);
        Assert.Contains("hash of event 3", changedLink);
        Assert.Contains("a payment of", changedPayment);
    }

    [Fact]
    public async Task An_export_by_an_earlier_release_audits_without_the_fields_that_it_cannot_show()
    {
        await ExportASaleWithAnOwnBidAsync();
        var export = V1.AuctionExport.Parser.ParseJson(File.ReadAllText(HistoryFile));

        var withoutOneActor = await FaultFoundAfterAsync(changed => changed.Events[0].Actor = null);
        export.Events[0].Created.RulesVersion = 0;
        foreach (var shown in export.Events)
            shown.Actor = null;
        var asReleased = await Command.RunAsync("auction audit", scratch.Write("released.json", export.ToString()));

        Assert.Contains("event 1 is not shown as it was recorded", withoutOneActor);
        Assert.Contains("follow from the reports", asReleased.Succeeded().Output);
    }

    public void Dispose() => scratch.Dispose();

    private static void LowerAPaymentAndMendTheChain(V1.AuctionExport export)
    {
        const double OneCent = 0.01;

        var lastEvent = export.Events[^1];
        lastEvent.Finished.Outcome.Awards[0].Payment -= OneCent;

        var earlierLinks = export.Chain.SkipLast(1);
        var before = earlierLinks.Aggregate(History.None, (history, link) => history.Apply(link));
        export.Chain[^1] = before.Link(lastEvent.ToByteString());
    }

    /// <summary>The first bidder bids for everything without being asked.</summary>
    private async Task<OwnBid> ExportASaleWithAnOwnBidAsync()
    {
        const string Everything = "lot 0:2 lot 1 lot 2 lot 3:3";

        var spec = LiveSale.Spec();
        spec.Bidders[0].Name = NameWithFormulaAndMarkup;
        await using var sale = await CreateSaleAsync(spec);
        await sale.RoundAsync(0);

        var bid = await IcaAsync($"bidder bid --token {sale.Tokens[0]} --value 1,000.50 --bundle", Everything);
        var words = bid.Succeeded().Output.Trim().Split(' ');
        var awards = await sale.BidAllAsync();

        var exported = await IcaAsync($"auction export {sale.Id} --out", scratch.Path);
        exported.Succeeded();
        return new OwnBid(Receipt: words[^1], awards[0]);
    }

    private async Task<string> FaultFoundAfterAsync(Action<V1.AuctionExport> tamper)
    {
        var export = V1.AuctionExport.Parser.ParseJson(File.ReadAllText(HistoryFile));
        tamper(export);
        var forged = scratch.Write("forged.json", export.ToString());

        var audit = await Command.RunAsync("auction audit", forged);
        Assert.Equal(1, audit.Code);
        return audit.Error;
    }

    private sealed record OwnBid(string Receipt, V1.Award Award);
}
