using System.Numerics;
using Ica.Solver.Bids.Heuristics;
using Ica.Solver.Bids.Packings;
using Ica.Solver.Bids.Tree;

namespace Ica.Solver.Bids;

/// <summary>
/// Bids that compete only with each other, and the searches that take turns on them. The constants were tuned on the
/// CATS distributions and on random dense bids.
/// </summary>
internal sealed class Component(
    Packing packing,
    Incumbent incumbent,
    BigInteger firstBound,
    Experience experience,
    Effort effort
)
{
    private const long WorkPerTurn = 30_000_000;
    private const int TrialsToTrust = 2;

    /// <summary>Bids count as dense if few can win, and the bound is this share above the best allocation.</summary>
    private const double LeastDenseGap = 0.12;

    private const int MostDenseWinners = 20;
    private const int EnumerationTurnsPerRound = 8;

    /// <summary>An enumeration starts once it is expected to take at most this many times the work so far.</summary>
    private const int MostEnumerationRatio = 200;

    private const int MostRoundsWithoutImproving = 5;

    private Lesson? lesson;
    private Root? root;
    private RowPrices? prices;
    private BranchAndCut? tree;
    private Neighbourhoods? neighbourhoods;
    private Enumeration? enumeration;
    private int rounds;
    private int improvementsInVain;
    private int nextImprovement = 1;

    public Packing Packing => packing;

    public Incumbent Incumbent => incumbent;

    /// <summary>No allocation is heavier.</summary>
    public BigInteger Bound { get; private set; } = firstBound;

    public bool IsDone => Bound <= incumbent.Weight;

    private bool IsDense =>
        incumbent.Ids.Length <= MostDenseWinners
        && BigInteger.Log(Bound) - BigInteger.Log(incumbent.Weight) > LeastDenseGap
        && Enumeration.Suits(packing);

    public void TakeTurn()
    {
        if (root is null)
            SolveRoot();
        else if (!root.IsFinal)
            root = root.Tightened();
        else
            Search();

        var bound = enumeration is { IsDone: true } ? incumbent.Weight : tree?.Bound ?? root!.HighestWeight;
        Bound = BigInteger.Max(incumbent.Weight, BigInteger.Min(Bound, bound));
        if (IsDone)
            PassOn();
    }

    private void SolveRoot()
    {
        lesson = experience.LessonFor(packing);
        root = new(lesson?.WithCuts(packing) ?? packing, lesson?.Basis, incumbent, effort);
        if (root.Packing.Rows.Length == packing.Rows.Length)
            prices = root.Prices;
    }

    private void PassOn()
    {
        if (lesson is not null)
            return;

        experience.Remember(packing, lesson = Lesson.Of(root!));
    }

    private void Search()
    {
        if (tree is null)
            PlantTree();

        tree!.Run(effort.Done + WorkPerTurn);
        if (lesson!.Falls.Count == 0 && tree.IsDone)
            lesson.Falls = tree.Branching.Falls();
        if (tree.IsDone)
            return;

        rounds++;
        if (rounds >= nextImprovement)
            Improve();
        if (enumeration is null && int.IsPow2(rounds) && IsDense)
            ConsiderEnumeration();
        enumeration?.Run(effort.Done + WorkPerTurn * (IsDense ? EnumerationTurnsPerRound : 1));
    }

    private void PlantTree()
    {
        PassOn();
        var values = root!.Simplex.Vertex.Values;
        var guide = root.Packing.Ids.Index().ToDictionary(column => column.Item, column => values[column.Index]);
        neighbourhoods = new(packing, guide, incumbent, effort);
        root = root.Reduced();
        tree = new(root, incumbent, effort, TrialsToTrust);
        tree.Branching.Learn(lesson!.Falls);
    }

    /// <summary>The longer it has found nothing, the fewer turns it gets.</summary>
    private void Improve()
    {
        var before = incumbent.Weight;
        var turns = IsDense && enumeration is null ? EnumerationTurnsPerRound / 2 : 1;
        neighbourhoods!.Run(effort.Done + turns * WorkPerTurn, IsDense ? PricesWithoutCuts() : null);
        improvementsInVain = incumbent.Weight > before ? 0 : improvementsInVain + 1;
        nextImprovement = rounds + Math.Min(1 + improvementsInVain / 3, MostRoundsWithoutImproving);
    }

    private void ConsiderEnumeration()
    {
        var candidate = new Enumeration(packing, PricesWithoutCuts(), incumbent, effort);
        var work = candidate.EstimateWork();
        if (work < (double)MostEnumerationRatio * effort.Done)
            enumeration = candidate;
    }

    private RowPrices PricesWithoutCuts() => prices ??= new Root(packing, lesson?.Basis, incumbent, effort).Prices;
}
