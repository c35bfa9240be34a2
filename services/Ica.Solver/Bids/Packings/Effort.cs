namespace Ica.Solver.Bids.Packings;

/// <summary>
/// Counts a solve's work, in units of about a nanosecond. Searches take turns by it, and so go the same way under any
/// load.
/// </summary>
internal sealed class Effort(Budget budget)
{
    public long Done { get; private set; }

    public bool IsOutOfTime => budget.IsSpent;

    public void Add(long work) => Done += work;

    public bool IsBefore(long end) => Done < end && !IsOutOfTime;
}
