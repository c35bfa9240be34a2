using System.Numerics;
using Ica.Solver.Bids.Cuts;
using Ica.Solver.Bids.Heuristics;
using Ica.Solver.Bids.Packings;
using Ica.Solver.Bids.Simplex;

namespace Ica.Solver.Bids.Tree;

/// <summary>A packing with its solved relaxation, which rounds of cuts make tighter.</summary>
internal sealed class Root
{
    /// <summary>A round of cuts must close this share of the gap, or it is the last.</summary>
    private const double LeastProgress = 0.01;

    /// <summary>The conflicts of more columns take too much memory.</summary>
    private const int MostColumnsForCuts = 30_000;

    private const int MostCutsPerRound = 100;

    /// <summary>A round may add this many entries per column.</summary>
    private const int CutEntriesPerColumn = 5;

    /// <summary>How far a cut must be from the solution.</summary>
    private const double LeastDepth = 0.01;

    private const double LeastPrice = 1e-9;

    private readonly Incumbent incumbent;
    private readonly Effort effort;

    public Root(Packing packing, Basis? start, Incumbent incumbent, Effort effort)
    {
        this.incumbent = incumbent;
        this.effort = effort;
        Packing = packing;
        Domain = new(packing);
        Simplex = new(packing, effort);
        Bound = new(packing, effort);
        Rounding = new(packing, incumbent, effort);
        if (start is not null)
            Simplex.Load(start);

        Simplex.Solve(Domain, Cutoff - BranchAndCut.CutoffMargin, BranchAndCut.MostPivots(packing));
        Bound.Evaluate(Domain, Simplex.Prices);
        Rounding.Offer(Simplex.Vertex.Values);
        effort.Add(20 * packing.EntryCount + 300L * packing.VariableCount);
    }

    public Packing Packing { get; }

    public Domain Domain { get; }

    public DualSimplex Simplex { get; }

    public PriceBound Bound { get; }

    public Rounding Rounding { get; }

    /// <summary>No allocation is heavier.</summary>
    public BigInteger HighestWeight => Packing.Offset + Packing.ToWeight(Bound.Value);

    public RowPrices Prices =>
        new(Packing.Rows.Index().ToDictionary(row => row.Item.Key, row => Simplex.Prices[row.Index]), Packing.Shift);

    public double Gap => Bound.Value - Cutoff;

    /// <summary>Whether another round of cuts is unlikely to pay.</summary>
    public bool IsFinal { get; private set; }

    private double Cutoff => Packing.CostToBeat(incumbent.Weight);

    /// <summary>The root after one more round of cuts.</summary>
    public Root Tightened()
    {
        var cuts = Gap > BranchAndCut.LeastGap && Packing.ColumnCount <= MostColumnsForCuts ? DeepestCuts() : [];
        if (cuts.Count == 0)
        {
            IsFinal = true;
            return this;
        }

        var next = new Root(Packing.WithRows([.. UsefulRows(), .. cuts]), Simplex.Basis, incumbent, effort);
        next.IsFinal = next.Gap > (1 - LeastProgress) * Gap;
        return next;
    }

    /// <summary>Without the cuts that do not bind, and the columns that cannot be in a better allocation.</summary>
    public Root Reduced()
    {
        if (Gap < 0)
            return this;

        var lean = Packing.WithRows([.. UsefulRows()]);
        var narrowed = Domain.Copy();
        Bound.Narrow(narrowed, Cutoff);
        var domain = new Domain(lean);
        for (var j = 0; j < lean.ColumnCount; j++)
        {
            if (narrowed.Upper[j] == 0)
                domain.AtMost(j, 0);
        }

        return new(domain.Remainder(), Simplex.Basis, incumbent, effort) { IsFinal = IsFinal };
    }

    /// <summary>A cut that must be filled is part of the problem.</summary>
    public IEnumerable<Row> UsefulRows() =>
        Packing.Rows.Where((row, i) => row.Kind != RowKind.Cut || row.Least > 0 || Simplex.Prices[i] > LeastPrice);

    private List<Row> DeepestCuts()
    {
        var values = Simplex.Vertex.Values;
        var found = new CliqueCuts(Packing, effort).Separate(values, Bound.Profits);
        found.AddRange(ParityCuts.Separate(Packing, values, effort));

        var chosen = new List<Row>();
        var entriesLeft = CutEntriesPerColumn * Packing.ColumnCount;
        foreach (var cut in found.OrderByDescending(cut => Depth(cut, values)).Take(MostCutsPerRound))
        {
            if (entriesLeft < 0 || Depth(cut, values) < LeastDepth)
                break;

            chosen.Add(cut);
            entriesLeft -= cut.Columns.Length;
        }

        return chosen;
    }

    private static double Depth(Row cut, double[] values)
    {
        var activity = 0.0;
        var squares = 1.0;
        for (var k = 0; k < cut.Columns.Length; k++)
        {
            activity += cut.Counts[k] * values[cut.Columns[k]];
            squares += (double)cut.Counts[k] * cut.Counts[k];
        }

        return (activity - cut.Limit) / Math.Sqrt(squares);
    }
}
