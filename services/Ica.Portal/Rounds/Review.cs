using Ica.Files;
using Ica.Portal.SigningIn;
using Ica.Reports;
using Ica.Reports.Auctions;

namespace Ica.Portal.Rounds;

/// <summary>One entry as it would stand, with all that the check says of it.</summary>
internal sealed record ReviewRow(string Name, string Goods, string Amount, string Range)
{
    public required string[] Errors { get; init; }

    public string[] Warnings { get; init; } = [];
}

/// <summary>What confirming a batch would do. The partial _Review shows it, with the button that confirms.</summary>
internal sealed class Review
{
    private readonly RoundText text;
    private readonly CheckText checkText;
    private readonly V1.SubmissionCheck check;
    private readonly ILookup<EntryKey, string> errors;
    private readonly ILookup<EntryKey, string> warnings;

    private Review(V1.BidderView view, V1.Submission submission, V1.SubmissionCheck check)
    {
        this.check = check;
        text = new RoundText(view);
        checkText = new CheckText(view);
        errors = check.Errors.ToLookup(EntryKey.Of, RoundText.Reason);
        warnings = check.Warnings.ToLookup(warning => EntryKey.Of(warning.Entry), Describe);

        View = view;
        Batch = new Batch(submission, view.OpenRound.SheetVersion);
        Rows = [.. check.Entries.Select(RowOf), .. RowsLeftOut()];
    }

    public V1.BidderView View { get; }

    /// <summary>What the button sends. It may overwrite only the sheet that this review has shown.</summary>
    public Batch Batch { get; }

    public string RequestId { get; } = Guid.NewGuid().ToString();

    public ReviewRow[] Rows { get; }

    /// <summary>What stands, if that has changed since the bidder wrote the batch.</summary>
    public TextTable? Overtaken { get; private init; }

    public Seat Seat => Seat.Of(View);

    public Wording Words => Wording.Of(View.Direction);

    public int ErrorCount => check.Errors.Count;

    public int WarningCount => check.Warnings.Count;

    public string Summary => checkText.Summary(check);

    public IEnumerable<string> WithdrawnBids => Batch.Submission.WithdrawnBids.Select(bid => text.Goods(bid.ToCore()));

    /// <summary>Checks a batch as one that confirms the round.</summary>
    /// <exception cref="InputException">The batch's round takes nothing more.</exception>
    public static async Task<Review> OfAsync(
        Batch batch,
        V1.BidderView view,
        V1.BidderService.BidderServiceClient bidder
    )
    {
        var round = batch.Submission.Round;
        if (RoundText.WhyClosed(view, round) is { } reason)
            throw new InputException("", $"{reason} These entries were not sent");

        var confirming = new V1.Submission(batch.Submission) { Confirm = true };
        var check = await CheckAsync(confirming);
        if (batch.SheetVersion == view.OpenRound.SheetVersion)
            return new Review(view, confirming, check);

        var standing = await CheckAsync(new V1.Submission { Round = round });
        return new Review(view, confirming, check) { Overtaken = new SheetChanges(view).Between(standing, check) };

        async Task<V1.SubmissionCheck> CheckAsync(V1.Submission submission)
        {
            var reply = await bidder.CheckSubmissionAsync(new() { Submission = submission });
            return reply.Check;
        }
    }

    private ReviewRow RowOf(V1.CheckedEntry entry)
    {
        var key = EntryKey.Of(entry);
        var goods = entry.Bundle is null ? "" : text.Goods(entry.Bundle.ToCore());
        var amount = entry.HasAmount ? RoundText.Amount(entry.Amount) : "no answer";
        return new ReviewRow(text.Name(entry.QueryId), goods, amount, RoundText.Range(entry))
        {
            Errors = [.. errors[key]],
            Warnings = errors.Contains(key) ? [] : [.. warnings[key]],
        };
    }

    /// <summary>The check lists no entry for a bid that it cannot place, nor for a fault of the whole batch.</summary>
    private IEnumerable<ReviewRow> RowsLeftOut()
    {
        var listed = check.Entries.Select(EntryKey.Of).ToHashSet();
        foreach (var reasons in errors.Where(reasons => !listed.Contains(reasons.Key)))
        {
            var (queryId, bundle) = reasons.Key;
            var name = queryId == 0 && bundle is null ? "All entries" : text.Name(queryId);
            var goods = bundle is null ? "" : text.Goods(bundle);
            yield return new ReviewRow(name, goods, Amount: "", Range: "") { Errors = [.. reasons] };
        }
    }

    private string Describe(V1.SubmissionWarning warning) =>
        warning.Kind == V1.WarningKind.Unanswered
            ? "You have not answered this."
            : RoundText.Sentence(checkText.Describe(warning));
}
