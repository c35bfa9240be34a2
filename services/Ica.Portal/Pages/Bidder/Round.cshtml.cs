using Ica.Portal.Live;
using Ica.Portal.Rounds;
using Microsoft.AspNetCore.Mvc;

namespace Ica.Portal.Pages.Bidder;

/// <summary>The form for the open round. It leads to the review, and submits nothing itself.</summary>
[RequestFormLimits(ValueCountLimit = TypedRound.MostFields)]
internal sealed class RoundPage : BidderPage
{
    /// <summary>Null if no round takes entries from the bidder, and while the review is shown.</summary>
    public RoundForm? Form { get; private set; }

    public Review? Review { get; private set; }

    /// <summary>A review is the answer to a form, and cannot be loaded again.</summary>
    public override Following? Following => Review is null ? base.Following : null;

    public string WhyNoForm =>
        View switch
        {
            { OpenRound: { } round } => RoundText.WhyClosed(View, round.Round) ?? "",
            { State: V1.AuctionState.Computing or V1.AuctionState.Paused } =>
                "If another round follows, it opens here by itself.",
            _ => "The sale is over.",
        };

    /// <summary>A pause does not interrupt the typing.</summary>
    protected override string Stage => TakesEntries ? $"{View.OpenRound.Round}" : base.Stage;

    private bool TakesEntries => View.OpenRound is { } round && RoundText.WhyClosed(View, round.Round) is null;

    public async Task<IActionResult> OnGetAsync() =>
        TakesEntries ? await ShowFormAsync(new RoundReading(TypedRound.StandingIn(View.OpenRound), View)) : Page();

    public async Task<IActionResult> OnPostAsync()
    {
        var typed = Posted() with { IsFinished = true };
        if (RoundText.WhyClosed(View, typed.Round) is { } reason)
        {
            Refusal = $"{reason} What you typed was not sent.";
            return await OnGetAsync();
        }

        var reading = new RoundReading(typed, View);
        if (reading.ErrorCount > 0)
            return await ShowFormAsync(reading);

        Review = await Review.OfAsync(new Batch(reading.ToSubmission(), typed.SheetVersion), View, Bidder);
        return Page();
    }

    /// <summary>Tells the script how the form is understood as it stands.</summary>
    public async Task<IActionResult> OnPostNotesAsync()
    {
        var typed = Posted();
        if (RoundText.WhyClosed(View, typed.Round) is not null)
            return StatusCode(StatusCodes.Status409Conflict);

        var notes = await EntryNotes.OnAsync(new RoundReading(typed, View), View, Bidder);
        return Partial("_RoundNotes", notes);
    }

    private TypedRound Posted() => TypedRound.PostedIn(Request.Form, View.Catalogue.ToCore());

    private async Task<IActionResult> ShowFormAsync(RoundReading reading)
    {
        Form = new RoundForm(View, reading, await EntryNotes.OnAsync(reading, View, Bidder));
        return Page();
    }
}
