using Ica.Portal.Watching;
using Ica.Reports;

namespace Ica.Portal.Pages.Auctions.Views;

internal sealed class SaleOverviewPage(TrendCache trends) : LiveSalePage
{
    private const int LatestEventsShown = 5;

    /// <summary>The action from whose page the visitor comes.</summary>
    public SaleAction? Done { get; private set; }

    public Figure[] Figures { get; private set; } = [];

    public TextTable? MostContested { get; private set; }

    public LogEntry[] LatestEvents { get; private set; } = [];

    /// <summary>When the first round opens, if that is set and still to come.</summary>
    public DateTimeOffset? Start =>
        Sale.Spec.Schedule?.StartTime() is { } start && start > ServerTime && !Sale.IsOver() ? start : null;

    public IEnumerable<SaleAction> PossibleActions =>
        SaleAction.OnSale.Where(action => CanAct && action.Obstacle(Sale) is null);

    public OutcomeSummary? Outcome =>
        (Sale.Outcome ?? Sale.Proposal?.Outcome) is { } shown ? new(Sale.Spec, shown) : null;

    /// <summary>A plot's frame is no live part, so that its table stays open when the numbers change.</summary>
    protected override string Stage => $"{Figures.Length} plots";

    public async Task OnGetAsync(string? done)
    {
        Done = SaleAction.OnSale.FirstOrDefault(action => action.Name == done);
        LatestEvents = await LogEntry.ReadAsync(History, Sale.Spec, Sale.LastEvent, LatestEventsShown);

        var plots = new SalePlots(Sale.Spec, await trends.OfAsync(Sale, History));
        Figures = [.. plots.Figures()];
        MostContested = plots.MostContested();
    }
}
