using Ica.Reports;

namespace Ica.Portal.Rounds;

/// <summary>Sets what stands in a bidder's sheet beside what a batch would make of it.</summary>
internal sealed class SheetChanges(V1.BidderView view)
{
    private const string Unchanged = "stays";

    private readonly RoundText text = new(view);

    /// <summary>The entries that the batch would change come first.</summary>
    public TextTable Between(V1.SubmissionCheck standing, V1.SubmissionCheck afterBatch)
    {
        var successors = afterBatch.Entries.Where(entry => entry.HasAmount).ToDictionary(EntryKey.Of);
        var rows = standing.Entries.Where(entry => entry.HasAmount).Select(Row);
        var changesFirst = rows.OrderBy(row => row[^1] == Unchanged);
        return new TextTable("What stands now", ["Entry", "Stands now", "If you confirm"], [.. changesFirst]);

        string[] Row(V1.CheckedEntry entry)
        {
            var now = Describe(entry);
            var then = successors.TryGetValue(EntryKey.Of(entry), out var next) ? Describe(next) : "withdrawn";
            return [text.Name(entry.QueryId), now, then == now ? Unchanged : then];
        }
    }

    private string Describe(V1.CheckedEntry entry) =>
        $"{RoundText.Amount(entry.Amount)} for {text.Goods(entry.Bundle.ToCore())}";
}
