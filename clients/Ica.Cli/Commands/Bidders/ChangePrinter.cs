using Ica.Files;
using Ica.Reports;
using Ica.Reports.Auctions;

namespace Ica.Cli.Commands.Bidders;

/// <summary>Tells a bidder what a recorded batch did, and what it left standing.</summary>
/// <param name="view">The view from before the batch.</param>
internal sealed class ChangePrinter(Terminal terminal, V1.BidderView view)
{
    private readonly Catalogue catalogue = view.Catalogue.ToCore();
    private readonly RoundEntries before = new(view.OpenRound);

    private readonly Dictionary<Bundle, double> bindingBids = view.Reports.ToDictionary(
        bid => bid.Bundle.ToCore(),
        bid => bid.Value
    );

    public void PrintChanges(V1.Submission recorded)
    {
        var asksForDemand = view.OpenRound.Queries is [{ Prices: not null }];
        var changes = asksForDemand ? DemandChanges(recorded) : ChoiceChanges(recorded).Concat(AmountChanges(recorded));
        foreach (var change in changes.DefaultIfEmpty("Nothing changed."))
            terminal.Line(change);
    }

    /// <summary>Warns of each bid that the sheet does not hold, but that binds the bidder all the same.</summary>
    public void WarnOfBidsThatStand(SheetImport sheet)
    {
        foreach (var omission in SheetOmissions.Describe(sheet, view, remedy: "--replace withdraws it"))
            terminal.Say($"warning: {omission}");
    }

    private IEnumerable<string> DemandChanges(V1.Submission recorded)
    {
        var earlier = view.OpenRound.Answers.FirstOrDefault()?.Demand.ToCore();
        var later = recorded.Answers.FirstOrDefault()?.Demand.ToCore();
        if (earlier is null && later is not null)
            yield return $"Added your demand: {InWords(later)}";
        else if (earlier is not null && later is null)
            yield return $"Withdrew your demand: {InWords(earlier)}";
        else if (earlier is not null && later is not null && !earlier.Equals(later))
            yield return $"Changed your demand: from {InWords(earlier)} to {InWords(later)}";
    }

    private IEnumerable<string> ChoiceChanges(V1.Submission recorded)
    {
        var offersBefore = OpenOffer.AllIn(view.OpenRound, catalogue);
        var offersAfter = OpenOffer.AllIn(view.After(recorded).OpenRound, catalogue);
        return offersBefore.Zip(offersAfter, ChoiceChange).OfType<string>();
    }

    private string? ChoiceChange(OpenOffer offerBefore, OpenOffer offerAfter)
    {
        var subject = $"your choice from offer {offerBefore.Id}";
        if (offerBefore.Choice is not { } earlier)
            return offerAfter.Choice is { } added ? $"Added {subject}: {InWords(added)}" : null;
        if (offerAfter.Choice is not { } later)
        {
            var remainder = bindingBids.ContainsKey(earlier.Bundle) ? $"; {BindingBidOn(earlier.Bundle)}" : "";
            return $"Withdrew {subject}: {InWords(earlier)}{remainder}";
        }

        return earlier == later ? null : $"Changed {subject}: from {InWords(earlier)} to {InWords(later)}";
    }

    private IEnumerable<string> AmountChanges(V1.Submission recorded)
    {
        foreach (var report in before.ReportsIn(recorded))
        {
            var amount = Money.Format(report.Value);
            if (EarlierAmountOn(report.Bundle) is not { } earlier)
                yield return $"Added {InWords(report.Bundle)}: {amount}";
            else if (earlier != report.Value)
                yield return $"Changed {InWords(report.Bundle)}: from {Money.Format(earlier)} to {amount}";
        }

        foreach (var bundle in before.WithdrawnIn(recorded))
        {
            var amount = before.AmountOn(bundle) is { } earlier ? $": {Money.Format(earlier)}" : "";
            var remainder = bindingBids.ContainsKey(bundle) ? $"; {BindingBidOn(bundle)}" : "";
            yield return $"Withdrew {InWords(bundle)}{amount}{remainder}";
        }
    }

    private double? EarlierAmountOn(Bundle bundle) =>
        before.AmountOn(bundle) ?? (bindingBids.TryGetValue(bundle, out var binding) ? binding : null);

    private string BindingBidOn(Bundle bundle) =>
        $"your bid of {Money.Format(bindingBids[bundle])} from a closed round stays binding";

    private string InWords(Report choice) =>
        choice.Bundle.IsEmpty ? "nothing" : $"{InWords(choice.Bundle)} at {Money.Format(choice.Value)}";

    private string InWords(Bundle bundle) => BundleText.Format(bundle, catalogue);
}
