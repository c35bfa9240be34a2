using System.Runtime.CompilerServices;
using Grpc.Core;
using Ica.Portal.Live;

namespace Ica.Portal.Pages.Auctions.Views;

internal sealed class SaleChangesPage : LiveSalePage
{
    /// <summary>Simulated bidders act faster than a page can be drawn or read.</summary>
    private static readonly TimeSpan LeastTimeBetweenVersions = TimeSpan.FromMilliseconds(400);

    public ChangeStream OnGet() => new(VersionsAsync);

    private async IAsyncEnumerable<string?> VersionsAsync([EnumeratorCancellation] CancellationToken cancel)
    {
        var sale = Sale;
        yield return VersionOf(sale);

        var request = new V1.WatchAuctionRequest
        {
            AuctionId = sale.Id,
            AfterEvent = sale.LastEvent,
            HeartbeatSeconds = ChangeStream.HeartbeatSeconds,
        };
        using var watch = Auctions.WatchAuction(request, cancellationToken: cancel);
        await foreach (var news in watch.ResponseStream.ReadAllAsync(cancel))
        {
            var isToldAlready = news.Events is [.., var last] && last.Number <= sale.LastEvent;
            if (isToldAlready)
                continue;

            sale = await GetSaleAsync();
            yield return VersionOf(sale);
            await Task.Delay(LeastTimeBetweenVersions, cancel);
        }
    }
}
