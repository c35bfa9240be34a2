using System.Collections.Concurrent;
using System.Numerics;
using Ica.Solver.Bids.Packings;
using Ica.Solver.Bids.Simplex;
using Ica.Solver.Bids.Tree;

namespace Ica.Solver.Bids;

/// <summary>
/// What the solves of one market leave for each other, on any thread. Marginal economies and the core's problems differ
/// little from the main one, so its cuts, basis and winners give them a head start.
/// </summary>
internal sealed class Experience
{
    private const int MostAllocations = 64;

    /// <summary>By the id of each bid of the component that taught it. The first lesson stays.</summary>
    private readonly ConcurrentDictionary<int, Lesson> lessons = [];

    private readonly ConcurrentQueue<HashSet<int>> allocations = [];
    private readonly ConcurrentDictionary<string, int[]> optima = [];

    /// <summary>The economies whose highest totals are proven.</summary>
    public ConcurrentQueue<ProvenTotal> Totals { get; } = [];

    /// <summary>The ids of the winners of the latest solves.</summary>
    public IEnumerable<HashSet<int>> Allocations => allocations;

    public void Remember(IEnumerable<int> winners)
    {
        allocations.Enqueue([.. winners]);
        if (allocations.Count > MostAllocations)
            allocations.TryDequeue(out _);
    }

    public void Remember(Packing component, Lesson lesson)
    {
        foreach (var id in component.Ids)
            lessons.TryAdd(id, lesson);
    }

    public Lesson? LessonFor(Packing component) =>
        component.Ids.Select(lessons.GetValueOrDefault).FirstOrDefault(lesson => lesson is not null);

    /// <summary>Only for bids at their own surplus, with ties settled.</summary>
    public void RememberOptimum(Packing component, int[] winners) => optima.TryAdd(KeyOf(component), winners);

    public int[]? OptimumOf(Packing component) => optima.GetValueOrDefault(KeyOf(component));

    private static string KeyOf(Packing component) => string.Join(' ', component.Ids);
}

/// <param name="Absent">The bidders of the market that the economy lacks.</param>
internal sealed record ProvenTotal(int[] Absent, BigInteger Surplus);

/// <summary>No allocation in which the bidder of these bids loses has a higher surplus.</summary>
internal sealed record Ceiling(Bid[] Bids, BigInteger Surplus);

/// <param name="Cuts">With bid ids for columns. They hold for any of the market's bids, whatever their weights.</param>
internal sealed record Lesson(Row[] Cuts, Basis Basis)
{
    public Dictionary<long, Fall> Falls { get; set; } = [];

    public static Lesson Of(Root root)
    {
        var cuts = root.UsefulRows().Where(row => row.Kind == RowKind.Cut);
        var byId = cuts.Select(cut => cut with { Columns = Array.ConvertAll(cut.Columns, j => root.Packing.Ids[j]) });
        return new([.. byId], root.Simplex.Basis);
    }

    public Packing WithCuts(Packing packing)
    {
        if (Cuts.Length == 0)
            return packing;

        var columnOfId = new int[1 + Math.Max(packing.Ids.Max(), Cuts.Max(cut => cut.Columns.Max()))];
        Array.Fill(columnOfId, -1);
        for (var j = 0; j < packing.ColumnCount; j++)
            columnOfId[packing.Ids[j]] = j;

        var cuts = Cuts.Select(cut => cut.Renumbered(columnOfId)).Where(cut => cut.CanBind);
        return packing.WithRows([.. packing.Rows, .. cuts]);
    }
}
