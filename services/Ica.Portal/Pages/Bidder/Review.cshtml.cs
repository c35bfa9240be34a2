using Grpc.Core;
using Ica.Portal.Live;
using Ica.Portal.Rounds;
using Microsoft.AspNetCore.Mvc;

namespace Ica.Portal.Pages.Bidder;

/// <summary>Submits a reviewed batch, typed or uploaded. One that is refused is reviewed again.</summary>
[RequestFormLimits(ValueLengthLimit = Batch.LongestField)]
internal sealed class ReviewPage : BidderPage
{
    /// <summary>Null if the batch's round takes nothing more.</summary>
    public Review? Review { get; private set; }

    /// <summary>The answer to a form cannot be loaded again.</summary>
    public override Following? Following => null;

    public IActionResult OnGet() => Redirect($"{Seat.Path}/round");

    /// <param name="submission">As <see cref="Batch.Packed"/> gives it.</param>
    public Task<IActionResult> OnPostConfirmAsync(
        [FromForm] string? submission,
        [FromForm] int sheetVersion,
        [FromForm] string? requestId
    ) => TryAsync(() => ConfirmAsync(Batch.Unpack(submission, sheetVersion), requestId ?? ""));

    /// <summary>Whether the sheet, the round or the rules have moved on since the review.</summary>
    private static bool IsOvertaken(RpcException refusal) =>
        refusal.StatusCode
            is Grpc.Core.StatusCode.Aborted
                or Grpc.Core.StatusCode.FailedPrecondition
                or Grpc.Core.StatusCode.InvalidArgument;

    private async Task<IActionResult> ConfirmAsync(Batch batch, string requestId)
    {
        var request = new V1.SubmitRequest
        {
            Submission = batch.Submission,
            SheetVersion = batch.SheetVersion,
            RequestId = requestId,
        };
        try
        {
            var response = await Bidder.SubmitAsync(request);
            return Redirect($"{Seat.Path}/receipts/{response.Receipt}");
        }
        catch (RpcException refusal) when (IsOvertaken(refusal))
        {
            Refusal = "Nothing was sent. Please look at your entries again.";
            await LoadAsync();
            Review = await Review.OfAsync(batch, View, Bidder);
            return Page();
        }
    }
}
