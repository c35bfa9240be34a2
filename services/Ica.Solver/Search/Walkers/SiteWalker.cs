using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Ica.Core.Models;
using Ica.Core.Numerics;

namespace Ica.Solver.Search;

/// <summary>
/// Keeps the additive kernel and the distance to every centre, so a move costs one pass over the centres per changed site and one more
/// for the value. It works in doubles, because the coefficients of a nearly exact fit are large and cancel.
/// </summary>
internal sealed unsafe class SiteWalker : Walker
{
    private const int Step = 8;

    private readonly SiteModel model;
    private readonly Arena arena;
    private readonly int width;
    private readonly double[] emptyPremium;
    private readonly double* sharedByState;
    private readonly double* centreFills;
    private readonly double* centreShapes;
    private readonly Holding[][] options;
    private readonly int[] counts;
    private readonly int[] holdings;
    private readonly int[] triedHoldings;
    private readonly int[] touched;
    private readonly double[] mass;
    private readonly double[] clusterMass;
    private readonly int[] queue;
    private int touchedCount;
    private double* sums;
    private double* triedSums;
    private double* spareRows;
    private int spareRowCount;
    private (double Extent, double Offset, int Empty) now;
    private (double Extent, double Offset, int Empty) next;

    public SiteWalker(SiteModel model, int goods, Arena arena)
    {
        var (sites, states) = (model.Terms.Length, model.Fills.Length);
        (this.model, this.arena, width) = (model, arena, Lanes.Pad(model.Coefficients.Length, Step));
        (counts, holdings, triedHoldings, touched, mass, clusterMass, queue) = (
            new int[goods],
            new int[sites],
            new int[sites],
            new int[sites],
            new double[sites],
            new double[sites],
            new int[sites]
        );
        options = [.. model.Layout.Sites.Zip(model.Terms, (site, terms) => site
                    .States.Select(
                        (state, holding) =>
                            new Holding
                            {
                                Fill = model.Fills[state],
                                Mass = terms.Irrelevant ? 0 : terms.Relevance * model.Fills[state],
                                Offset = terms.Offsets.Length > 0 ? terms.Offsets[holding] : 0,
                                Empty = state == 0 ? 1 : 0,
                            }
                    )
                    .ToArray())];
        emptyPremium =
        [
            .. Enumerable
                .Range(0, sites + 1)
                .Select(empty => model.Synergy.Coverage * Math.Exp(-model.Synergy.CoverageRate * empty)),
        ];
        sharedByState = Doubles(states * width);
        centreFills = Doubles(sites * width);
        centreShapes = Doubles(3 * width);
        sums = Doubles(2 * width);
        triedSums = Doubles(2 * width);
        DescribeCentres();
    }

    public override double Reset()
    {
        new Span<double>(sums, 2 * width).Clear();
        (now, touchedCount) = (default, 0);
        Array.Clear(counts);
        for (var c = 0; c < holdings.Length; c++)
        {
            var (none, relevance) = (options[c][holdings[c] = triedHoldings[c] = 0], model.Terms[c].Relevance);
            double* row = Row(c, 0),
                fills = centreFills + c * width;
            for (var k = 0; k < width; k++)
                (sums[k], sums[width + k]) = (
                    sums[k] + row[k],
                    sums[width + k] + relevance * (none.Fill - fills[k]) * (none.Fill - fills[k])
                );
            now = (now.Extent + relevance * none.Fill, now.Offset + none.Offset, now.Empty + none.Empty);
            mass[c] = none.Mass;
        }

        return Try([]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Try(ReadOnlySpan<Change> changes)
    {
        // First undo the last try, if it was not accepted.
        foreach (var c in touched.AsSpan(0, touchedCount))
            mass[c] = options[c][triedHoldings[c] = holdings[c]].Mass;
        (touchedCount, next) = (0, now);
        var layout = model.Layout;
        foreach (var (good, units) in changes)
        {
            var (c, at) = (layout.SiteOf(good), touchedCount - 1);
            while (at >= 0 && touched[at] != c)
                at--;
            if (at < 0)
                touched[touchedCount++] = c;
            triedHoldings[c] += layout.Holding(good, counts[good] + units) - layout.Holding(good, counts[good]);
            counts[good] += units;
        }

        foreach (var (good, units) in changes)
            counts[good] -= units;
        var from = sums;
        foreach (var c in touched.AsSpan(0, touchedCount))
        {
            ref Holding before = ref options[c][holdings[c]],
                after = ref options[c][triedHoldings[c]];
            var (was, fill, relevance) = (before.Fill, after.Fill, model.Terms[c].Relevance);
            double* lost = Row(c, holdings[c]),
                gained = Row(c, triedHoldings[c]),
                fills = centreFills + c * width,
                to = triedSums;
            Vector512<double> shift = Vector512.Create(relevance * (fill * fill - was * was)),
                slope = Vector512.Create(2 * relevance * (was - fill));
            for (nint k = 0, end = width; k < end; k += Step)
            {
                (Vector512.Load(from + k) + (Vector512.Load(gained + k) - Vector512.Load(lost + k))).Store(to + k);
                Vector512
                    .MultiplyAddEstimate(slope, Vector512.Load(fills + k), Vector512.Load(from + end + k) + shift)
                    .Store(to + end + k);
            }

            from = to;
            next = (
                next.Extent + relevance * (fill - was),
                next.Offset + after.Offset - before.Offset,
                next.Empty + after.Empty - before.Empty
            );
            mass[c] = after.Mass;
        }

        return next.Offset
            + Evaluate(from, layout.QuickClustering(mass) ?? layout.Clustering(mass, clusterMass, queue));
    }

    public override void Accept(ReadOnlySpan<Change> changes)
    {
        if (touchedCount == 0)
            return;
        foreach (var (good, units) in changes)
            counts[good] += units;
        foreach (var c in touched.AsSpan(0, touchedCount))
            holdings[c] = triedHoldings[c];
        var spare = sums;
        sums = triedSums;
        triedSums = spare;
        (now, touchedCount) = (next, 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DescribeCentres()
    {
        var (states, shared) = (model.Fills.Length, model.Shared);
        foreach (var (k, centre) in model.Footprints.Index())
        {
            (centreShapes[k], centreShapes[width + k], centreShapes[2 * width + k]) = (
                centre.Extent,
                centre.Clustering,
                emptyPremium[centre.EmptySites]
            );
            for (var c = 0; c < centre.States.Length; c++)
            {
                var (state, weight) = (centre.States[c], model.Terms[c].Weight);
                centreFills[c * width + k] = model.Fills[state];
                for (var d = 0; d < states; d++)
                    sharedByState[d * width + k] += weight * shared[d * states + state];
            }
        }
    }

    /// <summary><see cref="Synergy.Factor"/> in vectors, with its two fractions over one denominator.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Evaluate(double* at, double clustering)
    {
        var synergy = model.Synergy;
        Vector512<double> total = default,
            one = Vector512<double>.One,
            extent = Vector512.Create(next.Extent),
            clusters = Vector512.Create(clustering),
            premium = Vector512.Create(emptyPremium[next.Empty]);
        Vector512<double> extentRate = Vector512.Create(synergy.ExtentRate),
            clusterRate = Vector512.Create(synergy.ClusterRate),
            patternRate = Vector512.Create(synergy.PatternRate);
        Vector512<double> scale = Vector512.Create(synergy.Scale),
            pattern = Vector512.Create(synergy.Pattern);
        var shapes = centreShapes;
        for (nint k = 0, end = width; k < end; k += Step)
        {
            Vector512<double> du = extent - Vector512.Load(shapes + k),
                dp = clusters - Vector512.Load(shapes + end + k);
            Vector512<double> first = one + extentRate * du * du + clusterRate * dp * dp,
                second = one + patternRate * Vector512.Load(at + end + k);
            total +=
                Vector512.Load(at + k)
                * (
                    one
                    + Vector512.MinNative(premium, Vector512.Load(shapes + 2 * end + k))
                    + (scale * second + pattern * first) / (first * second)
                );
        }

        return Vector512.Sum(total);
    }

    private double* Doubles(int count) => (double*)arena.Floats(2 * count);

    /// <summary>A holding's share of the additive kernel with each centre, times that centre's coefficient. Made when first needed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double* Row(int site, int holding) =>
        options[site][holding].Row is var row && row != null
            ? row
            : options[site][holding].Row = MakeRow(site, holding);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double* MakeRow(int site, int holding)
    {
        if (spareRowCount == 0)
            spareRows = Doubles((spareRowCount = 32) * width);
        var (state, weight, states, coefficients) = (
            model.Layout.Sites[site].States[holding],
            model.Terms[site].Weight,
            model.CentreStates,
            model.Coefficients
        );
        double* row = spareRows + --spareRowCount * width,
            shared = sharedByState + state * width;
        var own = model.Own.AsSpan(state * model.Fills.Length);
        for (var k = 0; k < coefficients.Length; k++)
            row[k] = coefficients[k] * weight * (weight * own[states[k * holdings.Length + site]] + shared[k]);
        return row;
    }

    /// <summary>What one holding of one site contributes.</summary>
    private struct Holding
    {
        public double Fill;
        public double Mass;
        public double Offset;
        public double* Row;
        public int Empty;
    }
}
