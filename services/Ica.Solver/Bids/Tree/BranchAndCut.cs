using System.Numerics;
using Ica.Solver.Bids.Packings;
using Ica.Solver.Bids.Simplex;

namespace Ica.Solver.Bids.Tree;

/// <summary>
/// Searches a packing for allocations heavier than the incumbent, a turn at a time. It takes the open node with the
/// highest bound and goes depth first for a while. A node too near the cutoff for doubles to decide is magnified and
/// searched as a packing of its own, which is how ties and very wide weights are settled exactly.
/// </summary>
internal sealed class BranchAndCut(Root root, Incumbent incumbent, Effort effort, int trialsToTrust)
{
    /// <summary>The simplex method stops this far below the cutoff, so that the safe bound is below it too.</summary>
    public const double CutoffMargin = 3e-7;

    /// <summary>A node nearer to the cutoff is magnified.</summary>
    public const double LeastGap = 3e-6;

    /// <summary>Beside a huge bid, magnifying the root once is cheaper than magnifying many nodes.</summary>
    private const double LeastGapOfRoot = 2e-3;

    /// <summary>A magnification that takes fewer bits off the weights is not worth a new tree.</summary>
    private const int LeastBitsGained = 4;

    /// <summary>Doubles tell narrower weights apart as they are.</summary>
    private const int LeastBitsToMagnify = 16;

    private const int NodesPerDive = 40;

    /// <summary>Beyond this, a dive goes on to its end, so that memory stays bounded.</summary>
    private const int MostOpenNodes = 200_000;

    private const long MostBytesOfDive = 64 << 20;

    private readonly Packing packing = root.Packing;
    private readonly DualSimplex simplex = root.Simplex;
    private readonly PriceBound bound = new(root.Packing, effort);
    private readonly PriorityQueue<Node?, double> open = new([(null, -root.Bound.Value)]);
    private readonly Stack<Pending> dive = new();
    private readonly Stack<Vertex> spareVertices = new();
    private BranchAndCut? magnified;
    private int nodesOfDive;

    public Branching Branching { get; } = new(root.Packing, root.Simplex, effort, trialsToTrust);

    public bool IsDone => magnified is null && dive.Count == 0 && HighestOpenBound < Cutoff;

    /// <summary>No allocation of the packing is heavier.</summary>
    public BigInteger Bound
    {
        get
        {
            var highest = dive.Select(pending => pending.Bound).Append(HighestOpenBound).Max();
            var own = highest < Cutoff ? incumbent.Weight : packing.Offset + packing.ToWeight(highest);
            return BigInteger.Max(BigInteger.Max(own, incumbent.Weight), magnified?.Bound ?? 0);
        }
    }

    private double HighestOpenBound => open.TryPeek(out _, out var key) ? -key : double.NegativeInfinity;

    private double Cutoff => packing.CostToBeat(incumbent.Weight);

    /// <summary>Only a simplex method that is going in circles gets this far.</summary>
    public static int MostPivots(Packing packing) => 1000 + 50 * packing.Rows.Length;

    /// <param name="end">The count of work at which the turn ends.</param>
    public void Run(long end)
    {
        while (!IsDone && effort.IsBefore(end))
        {
            if (magnified is not null)
            {
                magnified.Run(end);
                magnified = magnified.IsDone ? null : magnified;
            }
            else if (dive.Count == 0)
                StartDive();
            else
                ContinueDive();
        }
    }

    private void StartDive()
    {
        open.TryDequeue(out var node, out var key);
        var domain = root.Domain.Copy();
        for (var step = node; step is not null; step = step.Parent)
            step.Impose(domain);

        nodesOfDive = 0;
        Visit(new(node, domain, -key, Start: null, ParentObjective: null));
    }

    private void ContinueDive()
    {
        var pending = dive.Pop();
        var isDiveOver = pending.Start is not null && nodesOfDive > NodesPerDive && open.Count < MostOpenNodes;
        var isPromising = pending.Bound >= Cutoff;
        if (pending.Start is { } start)
        {
            if (isPromising && !isDiveOver)
                simplex.Vertex.CopyFrom(start);
            spareVertices.Push(start);
        }

        if (isPromising && isDiveOver)
            open.Enqueue(pending.Node, -pending.Bound);
        else if (isPromising)
            Visit(pending);
    }

    private void Visit(Pending pending)
    {
        var domain = pending.Domain;
        if (domain.IsEmpty)
            return;

        nodesOfDive++;
        var cutoff = Cutoff;
        simplex.Solve(domain, cutoff - CutoffMargin, MostPivots(packing));
        if (pending.ParentObjective is { } before)
            Branching.Record(pending.Node!, before - Math.Max(simplex.Objective, cutoff));

        bound.Evaluate(domain, simplex.Prices);
        if (bound.Value < cutoff)
            return;

        root.Rounding.Offer(simplex.Vertex.Values);
        cutoff = Cutoff;
        if (bound.Value < cutoff)
            return;

        bound.Narrow(domain, cutoff);
        var leastGap = pending.Node is null ? LeastGapOfRoot : LeastGap;
        var isTooNear = bound.Value - cutoff < leastGap && packing.Shift >= LeastBitsToMagnify;
        if (domain.IsEmpty || (isTooNear && TryMagnify(pending)))
            return;

        Branch(pending, cutoff);
    }

    private bool TryMagnify(Pending pending)
    {
        // It waits for the other nodes: they may raise the cutoff, and the total is proven before the ties are.
        var isFromDive = pending.ParentObjective is not null;
        if (isFromDive)
        {
            open.Enqueue(pending.Node, -Math.Min(bound.Value, pending.Bound));
            return true;
        }

        var remainder = bound.Magnify(pending.Domain);
        if (remainder.Shift > packing.Shift - LeastBitsGained)
            return false;

        var start = new Root(remainder, simplex.Basis, incumbent, effort);
        while (!start.IsFinal && !effort.IsOutOfTime)
            start = start.Tightened();
        magnified = new(start, incumbent, effort, trialsToTrust);
        return true;
    }

    private void Branch(Pending pending, double cutoff)
    {
        var objective = simplex.Objective;
        var domain = pending.Domain;
        simplex.DropLooseRows();
        var solved = spareVertices.TryPop(out var spare) ? spare : new(packing, effort);
        solved.CopyFrom(simplex.Vertex);
        if (Branching.Choose(pending.Node, domain, solved, cutoff) is not { } first)
        {
            root.Rounding.Offer([.. domain.Lower.Select(value => (double)value)]);
            spareVertices.Push(solved);
            return;
        }

        var nodeBound = Math.Min(bound.Value, pending.Bound);
        var second = first with { IsUp = !first.IsUp };
        if (dive.Count * BytesPerPending() < MostBytesOfDive)
        {
            var other = domain.Copy();
            second.Impose(other);
            dive.Push(new(second, other, nodeBound, solved, objective));
        }
        else
        {
            open.Enqueue(second, -nodeBound);
            spareVertices.Push(solved);
        }

        first.Impose(domain);
        dive.Push(new(first, domain, nodeBound, Start: null, objective));
    }

    private long BytesPerPending()
    {
        const int NumbersPerVariable = 4;
        var inverse = simplex.Vertex.Inverse;
        return sizeof(double)
            * (2L * inverse.LineCount * inverse.SlotCount + NumbersPerVariable * packing.VariableCount);
    }

    /// <param name="Start">Null to go on from the simplex method's present vertex.</param>
    private sealed record Pending(Node? Node, Domain Domain, double Bound, Vertex? Start, double? ParentObjective);
}
