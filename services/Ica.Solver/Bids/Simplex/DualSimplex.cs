using System.Runtime.CompilerServices;
using Ica.Solver.Bids.Packings;

namespace Ica.Solver.Bids.Simplex;

/// <summary>
/// The linear relaxation of a packing. Every variable has two bounds, so any basis is dual feasible once the others are
/// at the right one. Rows join the program when they are broken. Its results only propose: see
/// <see cref="PriceBound"/>.
/// </summary>
internal sealed class DualSimplex
{
    private const double FeasibilityTolerance = 1e-7;
    private const double ProfitTolerance = 1e-10;
    private const double LeastPivot = 1e-7;
    private const double Negligible = 1e-12;
    private const double MostPivotError = 1e-6;

    /// <summary>Costs are raised at random by up to this, so that ties do not stall the method.</summary>
    private const double Perturbation = 2e-9;

    private const int MostAge = 1500;
    private const int PivotsBetweenPolls = 8;
    private const int WorkPerVariable = 5;

    /// <summary>A row with this much slack is unlikely to bind soon.</summary>
    private const double AmpleSlack = 0.2;

    private readonly Packing packing;
    private readonly Effort effort;
    private readonly int columnCount;
    private readonly double[] costs;
    private readonly BasisInverse inverse;
    private readonly double[] values;
    private readonly double[] profits;
    private readonly PivotRow pivotRow;
    private readonly RatioTest ratioTest;
    private readonly double[] direction;
    private readonly double[] byRow;
    private int[] lower = [];
    private int[] upper = [];

    public DualSimplex(Packing packing, Effort effort)
    {
        this.packing = packing;
        this.effort = effort;
        columnCount = packing.ColumnCount;
        costs = new double[columnCount];
        var rng = new Rng(seed: 1);
        for (var j = 0; j < columnCount; j++)
            costs[j] = packing.Costs[j] + Perturbation * rng.Uniform();

        Vertex = new(packing, effort);
        inverse = Vertex.Inverse;
        values = Vertex.Values;
        profits = Vertex.Profits;
        pivotRow = new(packing, inverse, effort);
        ratioTest = new(packing.VariableCount);
        direction = new double[packing.Rows.Length];
        byRow = new double[packing.Rows.Length];
        Prices = new double[packing.Rows.Length];
    }

    public Vertex Vertex { get; }

    /// <summary>An estimate of the bound that <see cref="Prices"/> give.</summary>
    public double Objective { get; private set; }

    /// <summary>By row.</summary>
    public double[] Prices { get; }

    public Basis Basis => Basis.Of(packing, inverse);

    public void Load(Basis basis)
    {
        basis.Invert(packing, inverse, effort);
        Array.Clear(profits);
        for (var line = 0; line < inverse.LineCount; line++)
        {
            if (inverse.Basic[line] >= columnCount)
                continue;

            var cells = inverse.Line(line);
            for (var slot = 0; slot < inverse.SlotCount; slot++)
                profits[columnCount + inverse.Tight[slot]] -= costs[inverse.Basic[line]] * cells[slot];
        }
    }

    /// <summary>Makes pivots cheaper.</summary>
    public void DropLooseRows()
    {
        for (var line = inverse.LineCount - 1; line >= 0; line--)
        {
            var variable = inverse.Basic[line];
            if (variable >= columnCount && values[variable] > AmpleSlack)
                inverse.RemoveLine(line);
        }
    }

    /// <summary>Goes on from the present vertex, until it is optimal or its objective is below the cutoff.</summary>
    public void Solve(Domain domain, double cutoff, int mostPivots)
    {
        lower = domain.Lower;
        upper = domain.Upper;
        pivotRow.ListFreeColumns(domain);
        Restart();
        for (var pivots = 1; pivots <= mostPivots && Objective >= cutoff; pivots++)
        {
            var line = MostInfeasibleLine();
            if (line < 0 && AddBrokenRows())
                line = MostInfeasibleLine();
            if (line < 0 || (pivots % PivotsBetweenPolls == 0 && effort.IsOutOfTime))
                break;
            if (!TryPivot(line, cutoff))
                return;

            if (inverse.Age > MostAge)
            {
                Load(Basis);
                Restart();
            }
        }

        ReadPrices();
    }

    private void ReadPrices()
    {
        for (var i = 0; i < Prices.Length; i++)
            Prices[i] = -profits[columnCount + i];
    }

    /// <summary>Puts each variable outside the basis at its more profitable bound, and works out the others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Restart()
    {
        ReadPrices();
        foreach (var j in pivotRow.FreeColumns)
            profits[j] = costs[j] - PivotRow.Dot(packing.Entries[j], Prices);

        for (var i = 0; i < byRow.Length; i++)
            byRow[i] = packing.Rows[i].Limit;

        var lineOf = inverse.LineOf;
        for (var v = 0; v < values.Length; v++)
        {
            var isOutside = v < columnCount ? lineOf[v] < 0 : inverse.SlotOf[v - columnCount] >= 0;
            var staysUp = profits[v] > -ProfitTolerance && values[v] >= upper[v];
            var value =
                !isOutside ? 0
                : staysUp || profits[v] > ProfitTolerance ? upper[v]
                : lower[v];
            values[v] = value;
            if (value != 0)
                TakeFromRows(v, value);
        }

        inverse.AddProduct(byRow, values);
        var objective = 0.0;
        for (var j = 0; j < columnCount; j++)
            objective += costs[j] * values[j];
        Objective = objective;
        effort.Add(WorkPerVariable * values.Length + pivotRow.FreeEntries);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void TakeFromRows(int variable, double amount)
    {
        if (variable >= columnCount)
        {
            byRow[variable - columnCount] -= amount;
            return;
        }

        foreach (var entry in packing.Entries[variable])
            byRow[entry.Row] -= amount * entry.Count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Infeasibility(int v) => double.MaxNative(lower[v] - values[v], values[v] - upper[v]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int MostInfeasibleLine()
    {
        var best = -1;
        var bestScore = 0.0;
        for (var line = 0; line < inverse.LineCount; line++)
        {
            var excess = Infeasibility(inverse.Basic[line]);
            if (excess <= FeasibilityTolerance || excess * excess <= bestScore * inverse.Norms[line])
                continue;

            best = line;
            bestScore = excess * excess / inverse.Norms[line];
        }

        return best;
    }

    /// <summary>Also gives the slacks of the rows outside the program their values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool AddBrokenRows()
    {
        for (var i = 0; i < byRow.Length; i++)
            byRow[i] = packing.Rows[i].Limit;
        for (var j = 0; j < columnCount; j++)
        {
            if (values[j] != 0)
                TakeFromRows(j, values[j]);
        }

        var linesBefore = inverse.LineCount;
        for (var i = 0; i < byRow.Length; i++)
        {
            if (inverse.Holds(i))
                continue;

            values[columnCount + i] = byRow[i];
            if (Infeasibility(columnCount + i) > FeasibilityTolerance)
                inverse.AddRow(i);
        }

        effort.Add(2 * values.Length);
        return inverse.LineCount > linesBefore;
    }

    /// <summary>False if the domain has no solution. The prices then show that.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryPivot(int line, double cutoff)
    {
        var leaving = inverse.Basic[line];
        var sign = values[leaving] < lower[leaving] ? 1 : -1;
        pivotRow.Compute(line);
        ListBreakpoints(sign);
        ratioTest.Choose(Infeasibility(leaving));
        if (ratioTest.Entering < 0)
        {
            FollowRay(sign * (ratioTest.Step + (Objective - cutoff + 1) / ratioTest.Slope));
            return false;
        }

        var entering = ratioTest.Entering;
        inverse.Direction(entering, direction);
        var pivot = pivotRow.Coefficients[entering];
        if (Math.Abs(direction[line] - pivot) > MostPivotError * Math.Abs(pivot) && inverse.Age > 0)
        {
            inverse.Age = MostAge + 1;
            return true;
        }

        MovePrices(sign * ratioTest.Step, entering, leaving);
        FlipPassed();
        MoveValues(line, entering, sign > 0 ? lower[leaving] : upper[leaving]);
        inverse.Pivot(line, entering, direction);
        Objective -= ratioTest.Gain;
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ListBreakpoints(int sign)
    {
        ratioTest.Clear();
        var coefficients = pivotRow.Coefficients;
        foreach (var v in pivotRow.Support)
        {
            var away = values[v] > lower[v] ? 1.0 : -1.0;
            var pivot = sign * away * coefficients[v];
            if (pivot > LeastPivot && lower[v] < upper[v])
                ratioTest.Add(v, away * profits[v], pivot, upper[v] - lower[v]);
        }

        effort.Add(2 * WorkPerVariable * (pivotRow.Support.Length + inverse.LineCount));
    }

    private void FollowRay(double step)
    {
        ReadPrices();
        for (var i = 0; i < Prices.Length; i++)
            Prices[i] += step * pivotRow.Multipliers[i];
        Objective = double.NegativeInfinity;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MovePrices(double step, int entering, int leaving)
    {
        var coefficients = pivotRow.Coefficients;
        foreach (var v in pivotRow.Support)
            profits[v] -= step * coefficients[v];
        profits[entering] = 0;
        profits[leaving] = -step;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FlipPassed()
    {
        if (ratioTest.Passed == 0)
            return;

        Array.Clear(byRow);
        for (var k = 0; k < ratioTest.Passed; k++)
        {
            var v = ratioTest.Flipped(k);
            var otherBound = values[v] > lower[v] ? lower[v] : upper[v];
            TakeFromRows(v, otherBound - values[v]);
            values[v] = otherBound;
        }

        inverse.AddProduct(byRow, values);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MoveValues(int pivotLine, int entering, int target)
    {
        var basic = inverse.Basic;
        var rise = (values[basic[pivotLine]] - target) / direction[pivotLine];
        for (var line = 0; line < inverse.LineCount; line++)
        {
            if (Math.Abs(direction[line]) > Negligible)
                values[basic[line]] -= rise * direction[line];
        }

        values[entering] += rise;
        values[basic[pivotLine]] = target;
    }
}
