namespace Ica.Reports.Auctions;

/// <summary>An auction's result and history as one HTML page.</summary>
internal static class AuctionReport
{
    public static void Write(string path, V1.AuctionExport export)
    {
        var created = export.Events[0].Created;
        var outcome = export.Events[^1].Finished?.Outcome;

        var title = created.Spec.Name is "" ? "Auction report" : created.Spec.Name;
        var note = $"Auction {created.AuctionId}. Last hash: {AuctionText.Hash(export.Chain[^1])}";
        Section[] welfare = Standings.ByRound(export) is [_, ..] standings ? [StandingSection.Of(standings)] : [];
        Page.Write(path, title, note, [Result(created.Spec, outcome), .. welfare, History(export)]);
    }

    private static Section Result(V1.AuctionSpec spec, V1.Outcome? outcome)
    {
        var rules = $"Mechanism {spec.Mechanism.Spelling()}, payments {spec.PaymentRule.Spelling()}.";
        var goods = AuctionTables.Goods(spec, outcome);
        if (outcome is null)
            return new Section("Result", $"{rules} There is no outcome.", [goods], []);

        var revenue = outcome.Awards.Sum(award => award.Payment);
        var awards = AuctionTables.Outcome(spec, outcome);
        var gap = outcome.Gap is null ? "" : $" Accepted by the auctioneer: {SettlementText.Describe(outcome.Gap)}.";
        return new Section("Result", $"{rules} Revenue {Money.Format(revenue)}.{gap}", [awards, goods], []);
    }

    private static Section History(V1.AuctionExport export) =>
        new("History", "history.json holds every query and report.", [AuctionTables.Events(export)], []);
}
