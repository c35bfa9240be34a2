namespace Ica.Orchestrator.Bidding;

/// <summary>The lists of a batch, by the names of their fields.</summary>
internal static class BatchLists
{
    public const string Answers = "answers";
    public const string Bids = "bids";
    public const string WithdrawnAnswers = "withdrawn_answers";
    public const string WithdrawnBids = "withdrawn_bids";
}

/// <summary>One reason to refuse a batch.</summary>
/// <param name="List">The list that holds the faulty entry. Empty if the fault is not one entry's.</param>
/// <param name="Position">The entry's position in that list, as the bidder sent it.</param>
internal sealed record Refusal(InputException Error, string List = "", int Position = 0)
{
    /// <summary>Set if the batch would put a bid from an earlier one out of range.</summary>
    public Bundle? StandingBid { get; init; }
}

/// <summary>
/// Runs the checks on one batch. Submitting stops at the first fault and checking goes on to the last, but both run the
/// same checks in the same order.
/// </summary>
internal sealed class Refusals
{
    private readonly List<Refusal> found = [];

    /// <summary>For each list, where the entries that are left stood in the batch as it was sent.</summary>
    private readonly Dictionary<string, List<int>> positionsLeft = [];

    public bool CollectsAll { get; init; }

    public IReadOnlyList<Refusal> Found => found;

    /// <summary>Runs a check of the whole batch, or of what it does to a standing bid.</summary>
    public void Check(Action check, Bundle? standingBid = null)
    {
        try
        {
            check();
        }
        catch (InputException error) when (CollectsAll)
        {
            found.Add(new Refusal(error) { StandingBid = standingBid });
        }
    }

    /// <summary>Checks each entry that is left of a list. A faulty one stays in it.</summary>
    public void CheckEach<T>(IReadOnlyList<T> entries, string list, Action<T> check)
    {
        foreach (var (entry, position) in WithPositions(entries, list))
            Passes(list, position, () => check(entry));
    }

    /// <summary>Checks each entry that is left of a list, and gives those that pass.</summary>
    public T[] Sift<T>(IReadOnlyList<T> entries, string list, Action<T> check)
    {
        return Read(entries, list, Checked);

        T Checked(T entry)
        {
            check(entry);
            return entry;
        }
    }

    /// <summary>Reads each entry that is left of a list, and gives those that can be read.</summary>
    public TResult[] Read<T, TResult>(IReadOnlyList<T> entries, string list, Func<T, TResult> read)
    {
        var results = new List<TResult>();
        var positions = new List<int>();
        foreach (var (entry, position) in WithPositions(entries, list))
        {
            if (Passes(list, position, () => results.Add(read(entry))))
                positions.Add(position);
        }

        positionsLeft[list] = positions;
        return [.. results];
    }

    private IEnumerable<(T Entry, int Position)> WithPositions<T>(IReadOnlyList<T> entries, string list) =>
        entries.Zip(positionsLeft.GetValueOrDefault(list) ?? Enumerable.Range(0, entries.Count));

    private bool Passes(string list, int position, Action check)
    {
        try
        {
            check();
            return true;
        }
        catch (InputException error)
        {
            var placed = error.Under($"{list}[{position}]");
            if (!CollectsAll)
                throw placed;

            found.Add(new Refusal(placed, list, position));
            return false;
        }
    }
}
