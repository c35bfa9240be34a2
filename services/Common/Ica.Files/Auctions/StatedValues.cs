namespace Ica.Files;

/// <summary>The amount that binds a bidder on each bundle: its highest value, or a supplier's lowest cost.</summary>
internal sealed class StatedValues(IEnumerable<Report> reports, Wording words)
{
    private readonly ILookup<Bundle, double?> values = reports.ToLookup(
        report => report.Bundle,
        report => (double?)report.Value
    );

    public static IEnumerable<Report> OfClosedRounds(V1.BidderView view) => view.Reports.Select(ToCore);

    /// <summary>The values of the closed rounds and of the open one.</summary>
    public static StatedValues In(V1.BidderView view)
    {
        var choices = view.OpenRound.Answers.Select(answer => answer.Choice).OfType<V1.Report>();
        var others = new RoundEntries(view.OpenRound).Standing;
        return new StatedValues(
            [.. OfClosedRounds(view), .. choices.Select(ToCore), .. others],
            Wording.Of(view.Direction)
        );
    }

    public double? Of(Bundle bundle) => words.IsPurchase ? values[bundle].Min() : values[bundle].Max();

    private static Report ToCore(V1.Report report) => new(report.Bundle.ToCore(), report.Value);
}
