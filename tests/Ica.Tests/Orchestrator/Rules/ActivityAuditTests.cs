using Google.Protobuf;
using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Storage;

namespace Ica.Tests.Orchestrator.Rules;

/// <summary>Each forgery claims a rule that its sale did not have, and that one of its bids breaks.</summary>
public sealed class ActivityAuditTests : ClockSaleTest
{
    [Theory]
    [InlineData(V1.ActivityRule.EligibilityPoints, "needs an eligibility of 2, but yours is 1")]
    [InlineData(V1.ActivityRule.RevealedPreference, "contradicts your earlier demands")]
    public async Task The_audit_finds_a_demand_that_the_activity_rule_bars(V1.ActivityRule claimed, string words)
    {
        await using var sale = await CreateSaleAsync(Spec());
        await PlayAsync(sale, 1, "B", "B");
        await PlayAsync(sale, 2, "A", "A");
        await PlayAsync(sale, 3, "AB", "");
        await sale.BidAllAsync();

        var audit = await AuditAsync(sale, spec => spec.ActivityRule = claimed);

        Assert.Equal(1, audit.Code);
        Assert.Contains(words, audit.Error);
    }

    [Fact]
    public async Task The_audit_finds_a_bid_above_the_chosen_cap()
    {
        await using var sale = await CreateSaleAsync(
            Spec(V1.ActivityRule.EligibilityPoints, V1.SupplementaryCap.Final)
        );
        await PlayAsync(sale, 1, "ABC", "A");
        await PlayAsync(sale, 2, "AB", "A");
        await PlayAsync(sale, 3, "B", "A");
        await sale.SubmitAsync(0, Bids(4, ("ABC", 60)));
        await sale.BidAllAsync();

        var audit = await AuditAsync(sale, spec => spec.SupplementaryCap = V1.SupplementaryCap.Relative);

        Assert.Equal(1, audit.Code);
        Assert.Contains("above its relative cap of 40", audit.Error);
    }

    /// <summary>Audits the history with another specification, and with its chain mended.</summary>
    private async Task<Command> AuditAsync(LiveSale sale, Action<V1.AuctionSpec> forge)
    {
        var events = await Server.EventsAsync(sale.Id);
        forge(events[0].Created.Spec);

        var export = new V1.AuctionExport { FormatVersion = 1, Events = { events } };
        var history = History.None;
        foreach (var entry in events)
        {
            export.Chain.Add(history.Link(entry.ToByteString()));
            history = history.Apply(export.Chain[^1]);
        }

        using var scratch = new Scratch();
        return await Command.RunAsync("auction audit", scratch.Write("forged.json", export.ToString()));
    }
}
