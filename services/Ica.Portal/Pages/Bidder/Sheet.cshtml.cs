using Ica.Files;
using Ica.Portal.Live;
using Ica.Portal.Records;
using Ica.Portal.Rounds;
using Microsoft.AspNetCore.Mvc;

namespace Ica.Portal.Pages.Bidder;

/// <summary>Gives the open round as a sheet, and takes the filled sheet to the review. It submits nothing.</summary>
internal sealed class SheetPage : BidderPage
{
    private const string XlsxType = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";

    public SheetForm? Form { get; private set; }

    public UploadedSheet? Upload { get; private set; }

    public Review? Review { get; private set; }

    /// <summary>Null unless a round takes bids from this bidder.</summary>
    public V1.OpenRound? Round => View is { Struck: false, OpenRound: { DeadlinePassed: false } open } ? open : null;

    /// <summary>A review answers a form, and so cannot be loaded again.</summary>
    public override Following? Following => Review is null ? base.Following : null;

    public string HowToFillIn =>
        View.OpenRound.Queries switch
        {
            [{ Prices: not null }] => "Put the units that you want beside each good.",
            var queries when queries.Any(query => query.Offer is not null) => "Its first rows say how to fill it in.",
            _ => $"Put your {Words.Value} beside each bundle, and add a row for each bid of your own. "
                + "An emptied cell withdraws this round's amount.",
        };

    protected override string Stage => $"{View.OpenRound?.Round} {Round is null}";

    public IActionResult OnGet() => Page();

    public IActionResult OnGetFile()
    {
        if (Round is null)
            return Redirect($"{Seat.Path}/sheet");

        var name = $"round-{Round.Round}.xlsx";
        return File(Spreadsheet.ToXlsx(name, AnswerSheet.ContentOf(View)), XlsxType, name);
    }

    public Task<IActionResult> OnPostAsync([FromForm] SheetForm form) => TryAsync(() => ReviewAsync(form));

    private async Task<IActionResult> ReviewAsync(SheetForm form)
    {
        Form = form;
        if (RoundText.WhyClosed(View, form.Round) is { } reason)
            throw new InputException("", $"{reason} Your sheet was not sent");

        Upload = await UploadedSheet.ReadAsync(form, View, HttpContext.RequestAborted);
        Review = await Review.OfAsync(new Batch(Upload.Submission, form.SheetVersion), View, Bidder);
        return Page();
    }
}
