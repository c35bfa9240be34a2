using System.Runtime.CompilerServices;
using Grpc.Core;
using Ica.Portal.Live;

namespace Ica.Portal.Pages.Bidder;

internal sealed class ChangesPage : BidderPage
{
    public ChangeStream OnGet() => new(VersionsAsync);

    private async IAsyncEnumerable<string?> VersionsAsync([EnumeratorCancellation] CancellationToken cancel)
    {
        var request = new V1.WatchViewRequest { HeartbeatSeconds = ChangeStream.HeartbeatSeconds };
        using var watch = Bidder.WatchView(request, cancellationToken: cancel);
        await foreach (var update in watch.ResponseStream.ReadAllAsync(cancel))
            yield return update.View is null ? null : VersionOf(update.View);
    }
}
