namespace Ica.Portal.Rounds;

/// <summary>Tells the entries of a round apart: a query by its id, and a bid of one's own by its bundle.</summary>
internal sealed record EntryKey(int QueryId, Bundle? OwnBundle)
{
    public static EntryKey Of(int queryId, Bundle bundle) => new(queryId, queryId == 0 ? bundle : null);

    public static EntryKey Of(V1.CheckedEntry entry) => Of(entry.QueryId, entry.Bundle.ToCore());

    public static EntryKey Of(V1.SubmissionError error) => new(error.QueryId, error.Bundle?.ToCore());
}
