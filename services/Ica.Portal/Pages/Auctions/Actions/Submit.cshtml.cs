using System.Net.Mime;
using Grpc.Core;
using Ica.Files;
using Ica.Portal.Calls;
using Ica.Portal.Records;
using Ica.Portal.Watching;
using Microsoft.AspNetCore.Mvc;

namespace Ica.Portal.Pages.Auctions.Actions;

/// <summary>Submits for a bidder in two steps: its sheet is read, and what was understood is sent.</summary>
[RequestFormLimits(ValueLengthLimit = Rounds.Batch.LongestField)]
internal sealed class SubmitPage : BidderActionPage
{
    public override SaleAction Action => SaleAction.Submit;

    public override bool NeedsReason => true;

    [BindProperty]
    public DecimalMark Mark { get; set; }

    [BindProperty]
    public bool ReplacesAll { get; set; }

    /// <summary>The batch of the second step, as it was shown.</summary>
    [BindProperty]
    public string? Shown { get; set; }

    [BindProperty]
    public bool Confirms { get; set; }

    /// <summary>Null in the first step.</summary>
    public EnteredBatch? Batch { get; private set; }

    public string[] Warnings { get; private set; } = [];

    public IActionResult OnGetSheet()
    {
        RequirePossible();
        var name = $"{View.Bidder} round {View.OpenRound.Round}.xlsx";
        return File(Spreadsheet.ToXlsx(name, AnswerSheet.ContentOf(View)), MediaTypeNames.Application.Octet, name);
    }

    public IActionResult OnGetWithoutSheet()
    {
        Batch = new(new() { Round = Sale.Round }, View);
        Confirms = true;
        return Page();
    }

    public Task<IActionResult> OnPostReadAsync(IFormFile? sheet) => TryAsync(() => ReadAsync(sheet));

    protected override async Task ActAsync()
    {
        Batch = new(FormValue.Read(Shown, V1.Submission.Parser), View);
        Require.That(Confirms || Batch.Table.Rows.Length > 0, "", "there is nothing to send, unless you confirm");

        var request = new V1.SubmitForBidderRequest
        {
            AuctionId = Sale.Id,
            Bidder = View.Bidder,
            Submission = new(Batch.Submission) { Confirm = Confirms },
            Reason = Reason,
            RequestId = RequestIdFor($"{Shown} {Confirms}"),
        };
        try
        {
            await Auctions.SubmitForBidderAsync(request);
        }
        catch (RpcException refusal) when (refusal.StatusCode == Grpc.Core.StatusCode.InvalidArgument)
        {
            throw new InputException("", Batch.InWords(refusal.Status.Detail));
        }
    }

    private async Task<IActionResult> ReadAsync(IFormFile? upload)
    {
        RequirePossible();
        var form = new SheetForm(upload, View.OpenRound.Round, SheetVersion: 0, Mark, ReplacesAll);
        var sheet = await UploadedSheet.ReadAsync(form, View, HttpContext.RequestAborted);

        Warnings = [.. sheet.Warnings, .. sheet.Notes];
        Batch = new(sheet.Submission, View);
        return Page();
    }

    private void RequirePossible() => Require.That(Obstacle is null, "", Obstacle ?? "");
}
