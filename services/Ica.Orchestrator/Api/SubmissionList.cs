using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Rules.Signing;
using Ica.Orchestrator.Storage;

namespace Ica.Orchestrator.Api;

/// <summary>
/// Reads one bidder's submissions back from the store. A page token counts that bidder's submissions alone, since
/// event numbers would show how often its rivals submit.
/// </summary>
internal sealed class SubmissionList(IAuctionStore store, Signer signer)
{
    private const int DefaultPageSize = 20;
    private const int LargestPageSize = 100;

    /// <summary>A page takes no further submission once it has this size.</summary>
    private const int FullPageBytes = 1 << 20;

    public async Task<V1.ListSubmissionsResponse> PageAsync(
        History history,
        int bidder,
        V1.ListSubmissionsRequest request,
        CancellationToken cancel
    )
    {
        Require.That(request.Round >= 0, "round", "must not be negative");
        Require.InRange(request.PageSize, 0, LargestPageSize, "page_size");
        var pageSize = request.PageSize == 0 ? DefaultPageSize : request.PageSize;

        var places = history.SubmissionsOf(bidder).Places;
        var unlisted = places.Index().Take(UnlistedCount(request.PageToken));
        var wanted = unlisted.Where(entry => IsWanted(entry.Item, request));

        var page = new V1.ListSubmissionsResponse();
        foreach (var (position, place) in wanted.Reverse())
        {
            if (page.Submissions.Count == pageSize || page.CalculateSize() >= FullPageBytes)
            {
                page.NextPageToken = $"{position + 1}";
                break;
            }

            page.Submissions.Add(await ReadAsync(history, place.Mark, cancel));
        }

        return page;
    }

    private static int UnlistedCount(string pageToken)
    {
        if (pageToken is "")
            return int.MaxValue;

        var isCount = int.TryParse(pageToken, out var count) && count > 0;
        Require.That(isCount, "page_token", "is not one that a list gave");
        return count;
    }

    private static bool IsWanted(SubmissionPlace place, V1.ListSubmissionsRequest request)
    {
        var isOfRound = request.Round == 0 || request.Round == place.Round;
        return isOfRound && (request.Receipt is "" || HasReceipt(place, request.Receipt));
    }

    private static bool HasReceipt(SubmissionPlace place, string receipt) =>
        Convert.ToHexString(place.Mark.Hash.Span).Equals(receipt, StringComparison.OrdinalIgnoreCase);

    private async Task<V1.RecordedSubmission> ReadAsync(History history, Mark mark, CancellationToken cancel)
    {
        var link = await store.ReadOneAsync(history.Id, mark.Number, cancel);
        if (link is null || link.Hash != mark.Hash)
            throw Ledger.WentBack();

        var stored = V1.Event.Parser.ParseFrom(link.Payload);
        var received = stored.ReportsReceived;
        var recorded = new V1.SubmitResponse
        {
            Receipt = Convert.ToHexStringLower(link.Hash.Span),
            Time = stored.Time,
            Submission = received.Submission,
        };
        return new V1.RecordedSubmission
        {
            Receipt = Statements.ContentOf(history, received.Bidder, recorded),
            SignedReceipt = signer.ReceiptFor(history, received.Bidder, recorded),
            ByAuctioneer = received.ByAuctioneer,
        };
    }
}
