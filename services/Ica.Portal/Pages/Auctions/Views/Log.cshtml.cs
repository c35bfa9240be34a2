using Ica.Portal.Watching;

namespace Ica.Portal.Pages.Auctions.Views;

internal sealed class LogPage : LiveSalePage
{
    private const int PageSize = 50;

    public LogEntry[] Entries { get; private set; } = [];

    /// <summary>Null on the page of the newest events.</summary>
    public string? NewerPath { get; private set; }

    public string? OlderPath { get; private set; }

    /// <param name="from">The number of the newest event to show. Without it, the page keeps up with the sale.</param>
    public async Task OnGetAsync(long? from)
    {
        var newest = Math.Clamp(from ?? Sale.LastEvent, 1, Sale.LastEvent);
        Entries = await LogEntry.ReadAsync(History, Sale.Spec, newest, PageSize);
        NewerPath = newest < Sale.LastEvent ? PathFrom(newest + PageSize) : null;
        OlderPath = newest > PageSize ? PathFrom(newest - PageSize) : null;
    }

    private string PathFrom(long newest) =>
        newest < Sale.LastEvent ? $"{SalePath}/log?from={newest}" : $"{SalePath}/log";
}
