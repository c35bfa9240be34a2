using Ica.Files;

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
        var words = Wording.Of(created.Spec.Direction);
        Section[] welfare = Standings.ByRound(export) is [_, ..] rounds ? [StandingSection.Of(rounds, words)] : [];
        Section[] actions = ActionText.Interventions(export) is { } interventions ? [interventions] : [];
        Page.Write(path, title, note, [Result(created.Spec, outcome), .. actions, .. welfare, History(export)]);
    }

    private static Section Result(V1.AuctionSpec spec, V1.Outcome? outcome)
    {
        var mechanism = $"Mechanism {spec.Mechanism.Spelling()}, payments {spec.PaymentRule.Spelling()}.";
        string[] terms = [mechanism, .. ActivityText.Terms(spec), .. SetAsideText.Of(spec)];
        var rules = string.Join(' ', terms);
        var goods = AuctionTables.Goods(spec, outcome);
        TextTable[] deposits = DepositText.Table(spec) is { Rows.Length: > 0 } table ? [table] : [];
        if (outcome is null)
            return new Section("Result", $"{rules} There is no outcome.", [goods, .. deposits], []);

        var words = Wording.Of(spec.Direction);
        var awards = AuctionTables.Outcome(spec, outcome);
        var remark = outcome.Gap is { } gap
            ? $" Accepted by the auctioneer: {SettlementText.Describe(gap, words)}."
            : "";
        return new Section("Result", $"{rules} {Totals(spec, outcome)}{remark}", [awards, goods, .. deposits], []);
    }

    private static string Totals(V1.AuctionSpec spec, V1.Outcome outcome) =>
        PurchaseSummary.Of(spec, outcome) is { } purchase
            ? $"{purchase.PaymentsInWords} {purchase.ElsewhereInWords}"
            : $"Revenue {Money.Format(outcome.Awards.Sum(award => award.Payment))}.";

    private static Section History(V1.AuctionExport export)
    {
        var spec = export.Events[0].Created.Spec;
        string[] times = [.. ScheduleText.Terms(spec.Schedule), .. ExtensionText.Terms(spec)];
        var note = string.Join(
            ' ',
            [.. times, "history.json holds every query and report.", SigningText.Signature(export)]
        );
        return new Section("History", note, [AuctionTables.Events(export)], []);
    }
}
