namespace Ica.Solver.Search;

/// <summary>The runs of annealing that make up each kind of search: where they start, how hot, and how long.</summary>
internal sealed class SearchRuns(Annealing annealing, int units, int members, double effort, Budget budget)
{
    private const double MovesPerUnitAndMember = 6;
    private const double FewestMovesAtUnitEffort = 2000;
    private const double MostMovesAtUnitEffort = 2e6;

    /// <summary>Twice this still fits an int.</summary>
    private const double MostMoves = 1e9;

    private const int RunsFromScratch = 6;

    /// <summary>The heat of a run from the best allocation so far.</summary>
    private const double PolishingHeat = 0.1;

    private const double OtherStartHeat = 0.4;

    /// <summary>Runs from scratch cost next to nothing while runs × units × members stays below this.</summary>
    private const int NegligibleWork = 800;

    private const int FewestMovesOfCheapRun = 1000;

    /// <summary>With fewer units than this, excluded bundles can wall an allocation in.</summary>
    private const int TinyCatalogueUnits = 16;

    private static readonly ShortRun RepairRun = new(FewestMoves: 1000, TimesShorter: 5, Heat: 0.1);
    private static readonly ShortRun ResumedRepairRun = new(FewestMoves: 300, TimesShorter: 10, Heat: 0.02);

    /// <summary>The length of an ordinary run.</summary>
    private readonly int moves = CountMoves(units, members, effort);

    /// <summary>The first wins a tie.</summary>
    public static Annealing.Result Better(Annealing.Result first, Annealing.Result second) =>
        second.Value > first.Value ? second : first;

    /// <summary>Several runs from scratch, then a long, cooler run from the best.</summary>
    public Annealing.Result Explore()
    {
        var best = annealing.FromScratch(moves);
        for (var run = 1; run < RunsFromScratch && !budget.IsSpent; run++)
            best = Better(best, annealing.FromScratch(moves));

        var polished = annealing.From(best.Bundles, 2 * moves, PolishingHeat);
        return Better(best, polished);
    }

    /// <summary>
    /// A long run from one of several given allocations: cool from the first, warmer from the others. A small problem
    /// gets runs from scratch too, which are dealt out among the starts.
    /// </summary>
    public Annealing.Result Resume(Bundle[] start, int rank, int startCount)
    {
        var heat = rank == 0 ? PolishingHeat : OtherStartHeat;
        var best = annealing.From(start, 2 * moves, heat);

        var cheapRuns = Math.Min(RunsFromScratch, NegligibleWork / (units * members));
        for (var run = rank; run < cheapRuns; run += startCount)
            best = Better(best, annealing.FromScratch(Math.Max(moves, FewestMovesOfCheapRun)));
        return best;
    }

    /// <summary>A short run from an allocation that is excluded and, in a tiny catalogue, one from scratch.</summary>
    public Annealing.Result Repair(Bundle[] start, bool wasResumed)
    {
        var run = wasResumed ? ResumedRepairRun : RepairRun;
        var repairMoves = Math.Max(run.FewestMoves, moves / run.TimesShorter);
        var repaired = annealing.From(start, repairMoves, run.Heat);

        return units < TinyCatalogueUnits ? Better(repaired, annealing.FromScratch(moves)) : repaired;
    }

    private static int CountMoves(int units, int members, double effort)
    {
        var bySize = MovesPerUnitAndMember * units * members;
        var atUnitEffort = Math.Clamp(bySize, FewestMovesAtUnitEffort, MostMovesAtUnitEffort);
        return (int)Math.Min(MostMoves, effort * atUnitEffort);
    }

    private sealed record ShortRun(int FewestMoves, int TimesShorter, double Heat);
}
