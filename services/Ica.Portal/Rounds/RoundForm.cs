using Ica.Files;

namespace Ica.Portal.Rounds;

/// <summary>One entry as the form shows it.</summary>
/// <param name="Query">Null for a bid of the bidder's own.</param>
internal sealed record FormEntry(RoundForm Form, TypedEntry Typed, V1.Query? Query, EntryNotes Notes)
{
    public string Name => Form.Text.Name(Typed.QueryId);

    public bool IsOwnBid => Query is null;

    public bool IsValueQuery => Query?.Bundle is not null;

    public bool IsDemand => Query?.Prices is not null;

    public string Available => Query?.Offer is { } offer ? FormText.Pack(offer.Available.ToCore()) : "all";

    public Bundle Suggestion => (Query?.Offer?.Suggestion).ToCore();
}

/// <summary>The form of the open round.</summary>
internal sealed class RoundForm
{
    public RoundForm(V1.BidderView view, RoundReading reading, EntryNotes[] notes)
    {
        View = view;
        Reading = reading;
        Text = new RoundText(view);

        var entries = reading.Entries.Zip(notes, (entry, said) => new FormEntry(this, entry.Typed, entry.Query, said));
        var byIsOwnBid = entries.ToLookup(entry => entry.IsOwnBid);
        Queries = [.. byIsOwnBid[false]];
        OwnBids = [.. byIsOwnBid[true]];
    }

    public V1.BidderView View { get; }

    public RoundReading Reading { get; }

    public RoundText Text { get; }

    public FormEntry[] Queries { get; }

    public FormEntry[] OwnBids { get; }

    public FormEntry NewBid => new(this, TypedEntry.NewBid, Query: null, new EntryNotes());

    public Wording Words => Wording.Of(View.Direction);

    /// <summary>A clock auction takes them only in its supplementary round.</summary>
    public bool TakesOwnBids => View.Mechanism != V1.Mechanism.Cca || View.OpenRound.Supplementary;

    /// <summary>The bids that the supplementary round invites the bidder to improve.</summary>
    public Report[] ClockBids =>
        View.OpenRound.Supplementary ? [.. StatedValues.OfClosedRounds(View).Where(bid => !bid.Bundle.IsEmpty)] : [];

    /// <summary>What to do, in a sentence or two for each kind of query in the round.</summary>
    public IEnumerable<string> Tasks => Queries.Select(TaskOf).Distinct().DefaultIfEmpty(TaskWithoutQueries);

    private string TaskWithoutQueries =>
        View.OpenRound.Supplementary
            ? "The clock has stopped. Improve your clock bids, and bid on any other bundles that you would like to win."
            : "You are asked nothing in this round. You may add bids of your own.";

    private string TaskOf(FormEntry entry) =>
        entry switch
        {
            { IsValueQuery: true } => $"State your {Words.Value} for each bundle as a whole. Each is a binding bid.",
            { IsDemand: true } => $"Choose the units that you would {Words.Take} at this round's prices.",
            _ => $"{Words.Task} {Words.Binding}",
        };
}
