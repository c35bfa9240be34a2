using System.Runtime.CompilerServices;

namespace Ica.Solver.Bids.Simplex;

/// <summary>
/// Chooses the entering variable of a dual simplex step. The step passes breakpoints for as long as the bound still
/// falls, and the variables that it passes flip to their other bound.
/// </summary>
internal sealed class RatioTest(int capacity)
{
    /// <summary>Most steps pass fewer breakpoints than this, and then sorting them all is a waste.</summary>
    private const int MostSelections = 12;

    /// <summary>A pivot below this share of an earlier one is not worth the longer step.</summary>
    private const double LeastPivotShare = 0.02;

    private const double LeastSlope = 1e-8;
    private const double TieTolerance = 1e-11;

    private readonly double[] ratios = new double[capacity];
    private readonly int[] order = new int[capacity];
    private readonly Breakpoint[] points = new Breakpoint[capacity];
    private int count;

    /// <summary>How many variables flip.</summary>
    public int Passed { get; private set; }

    /// <summary>-1 if the bound falls without end.</summary>
    public int Entering { get; private set; }

    public double Step { get; private set; }

    /// <summary>By how much the bound falls.</summary>
    public double Gain { get; private set; }

    /// <summary>How fast the bound still falls after the step.</summary>
    public double Slope { get; private set; }

    public int Flipped(int position) => points[order[position]].Variable;

    public void Clear() => count = 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int variable, double loss, double pivot, int range)
    {
        ratios[count] = double.MaxNative(loss, 0) / pivot;
        order[count] = count;
        points[count++] = new(variable, range, pivot);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Choose(double infeasibility)
    {
        var stop = 0;
        var largestPivot = 0.0;
        for (var slope = infeasibility; stop < count; stop++)
        {
            BringForward(stop);
            var point = points[order[stop]];
            largestPivot = Math.Max(largestPivot, point.Pivot);
            slope -= point.Pivot * point.Range;
            if (slope <= LeastSlope)
                break;
        }

        if (stop < count)
        {
            PreferLargestTie(stop);
            while (points[order[stop]].Pivot < LeastPivotShare * largestPivot)
                stop--;
        }

        StopAt(stop, infeasibility);
    }

    private void StopAt(int stop, double infeasibility)
    {
        Passed = stop;
        Entering = stop < count ? points[order[stop]].Variable : -1;
        Step = count == 0 ? 0 : ratios[Math.Min(stop, count - 1)];
        Slope = infeasibility;
        Gain = infeasibility * Step;
        for (var k = 0; k < stop; k++)
        {
            var fall = points[order[k]].Pivot * points[order[k]].Range;
            Slope -= fall;
            Gain -= fall * (Step - ratios[k]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void BringForward(int position)
    {
        if (position == MostSelections)
            Array.Sort(ratios, order, position, count - position);
        if (position >= MostSelections)
            return;

        var all = ratios.AsSpan(0, count);
        var least = position;
        var leastRatio = all[position];
        for (var k = position + 1; k < all.Length; k++)
        {
            if (all[k] >= leastRatio)
                continue;

            least = k;
            leastRatio = all[k];
        }

        Swap(position, least);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PreferLargestTie(int stop)
    {
        var reach = ratios[stop] + TieTolerance / points[order[stop]].Pivot;
        for (var k = stop + 1; k < count; k++)
        {
            if (ratios[k] > reach)
                continue;

            var pivot = points[order[k]].Pivot;
            if (pivot > points[order[stop]].Pivot)
                Swap(stop, k);
        }
    }

    private void Swap(int first, int second)
    {
        (ratios[first], ratios[second]) = (ratios[second], ratios[first]);
        (order[first], order[second]) = (order[second], order[first]);
    }

    private readonly record struct Breakpoint(int Variable, int Range, double Pivot);
}
