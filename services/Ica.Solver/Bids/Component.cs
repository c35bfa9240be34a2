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

    /// <summary>With such a gap after this many rounds, no proof is near, and better allocations matter more.</summary>
    private const double LeastHopelessGap = 0.025;

    private const int RoundsOfHope = 10;
    private const int WanderingTurnsPerRound = 2;

    private readonly List<int[]> requiredBidders = [];
    private Lesson? lesson;
    private Root? root;
    private RowPrices? prices;
    private BranchAndCut? tree;
    private Neighbourhoods? neighbourhoods;
    private Improver? climbing;
    private Enumeration? enumeration;
    private int rounds;

    public Packing Packing => packing;

    public Incumbent Incumbent => incumbent;

    /// <summary>No allocation is heavier.</summary>
    public BigInteger Bound { get; private set; } = firstBound;

    public bool IsDone => Bound <= incumbent.Weight;

    /// <summary>As a share of the incumbent's weight, in which a huge bid counts for little.</summary>
    private double Gap
    {
        get
        {
            var usualWeight = BigInteger.Min(incumbent.Weight, 2 * incumbent.TypicalWeight * incumbent.Ids.Length);
            return Math.Exp(BigInteger.Log(Bound - incumbent.Weight) - BigInteger.Log(usualWeight));
        }
    }

    private bool IsDense =>
        incumbent.Ids.Length <= MostDenseWinners && Gap > LeastDenseGap && Enumeration.Suits(packing);

    /// <summary>Takes note that a bidder wins in every allocation that is heavier than the incumbent.</summary>
    /// <param name="ids">Of all its bids.</param>
    public void Require(int[] ids) => requiredBidders.Add(ids);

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

        lesson = Lesson.Of(root!);
        experience.Remember(packing, lesson);
    }

    private void Search()
    {
        if (tree is null)
            PlantTree();

        ImposeRequirements();
        tree!.Run(effort.Done + WorkPerTurn);
        if (lesson!.Falls.Count == 0 && tree.IsDone)
            lesson.Falls = tree.Branching.Falls();
        if (tree.IsDone)
            return;

        rounds++;
        Improve();
        if (enumeration is null && int.IsPow2(rounds) && IsDense)
            ConsiderEnumeration();
        enumeration?.Run(effort.Done + WorkPerTurn * (IsDense ? EnumerationTurnsPerRound : 1));
    }

    private void PlantTree()
    {
        PassOn();
        neighbourhoods = new(packing, root!.Simplex.Vertex.Values[..packing.ColumnCount], incumbent, effort);
        climbing = new(neighbourhoods.Climb, incumbent, effort);
        root = root.Reduced();
        tree = new(root, incumbent, effort, TrialsToTrust);
        tree.Branching.Learn(lesson!.Falls);
    }

    private void ImposeRequirements()
    {
        foreach (var ids in requiredBidders)
        {
            var columns = ids.Select(id => Array.IndexOf(root!.Packing.Ids, id));
            root!.Domain.RequireOneOf([.. columns.Where(j => j >= 0)]);
        }

        requiredBidders.Clear();
    }

    private void Improve()
    {
        neighbourhoods!.DensePrices = IsDense ? PricesWithoutCuts() : null;
        climbing!.TakeRound(WorkPerTurn);

        var isHopeless = enumeration is null && rounds > RoundsOfHope && Gap > LeastHopelessGap;
        if (isHopeless)
            neighbourhoods.Wander(effort.Done + WanderingTurnsPerRound * WorkPerTurn);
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
