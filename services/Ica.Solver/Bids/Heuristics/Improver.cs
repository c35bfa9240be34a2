using Ica.Solver.Bids.Packings;

namespace Ica.Solver.Bids.Heuristics;

/// <summary>Gives a local search its turns. The longer it has found nothing, the more rounds it sits out.</summary>
/// <param name="search">Runs until a count of work.</param>
internal sealed class Improver(Action<long> search, Incumbent incumbent, Effort effort)
{
    private const int MostRoundsOut = 4;

    private int failures;
    private int roundsOut;

    public void TakeRound(long work)
    {
        if (roundsOut-- > 0)
            return;

        var before = incumbent.Weight;
        search(effort.Done + work);
        failures = incumbent.Weight > before ? 0 : failures + 1;
        roundsOut = Math.Min(failures, MostRoundsOut);
    }
}
