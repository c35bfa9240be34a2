using Google.Protobuf.WellKnownTypes;
using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Bidding;
using Ica.Orchestrator.Messages;
using Ica.Orchestrator.Rules.Signing;
using Ica.Orchestrator.Storage;

namespace Ica.Orchestrator.Api;

/// <summary>Serves a bidder in the same way whether it calls itself, or the auctioneer calls for it.</summary>
internal sealed class BidderDesk(Ledger ledger, Submissions submissions, Signer signer)
{
    public V1.BidderView ViewOf(History history, int bidder)
    {
        var view = BidderViews.Of(history, bidder);
        view.Signing = signer.SigningOf(history);
        return view;
    }

    /// <param name="auctioneersReason">Null if the bidder itself submits.</param>
    public async Task<V1.SubmitResponse> SubmitAsync(
        string auctionId,
        int bidder,
        V1.SubmitRequest request,
        string? auctioneersReason,
        CancellationToken cancel
    )
    {
        Require.That(request.Submission is not null, "submission", "is required");
        Require.Text(request.RequestId, "request_id");

        var sale = await ledger.SaleAsync(auctionId, cancel);
        var reader = new SubmissionReader(sale, bidder);
        var submission = Require.Within("submission", () => reader.Read(request.Submission));
        var batch = new ReportsReceived(bidder, submission, request.RequestId)
        {
            AuctioneersReason = auctioneersReason,
        };
        int? seenVersion = request.HasSheetVersion ? request.SheetVersion : null;
        var receipt = await submissions.SubmitAsync(auctionId, batch, seenVersion, cancel);
        var response = new V1.SubmitResponse
        {
            Receipt = receipt.EventHash,
            Time = receipt.Time.ToTimestamp(),
            Submission = submission.ToMessage(),
        };
        if (sale.Spec.Signed)
            response.SignedReceipt = signer.ReceiptFor(await ledger.GetAsync(auctionId, cancel), bidder, response);
        return response;
    }
}
