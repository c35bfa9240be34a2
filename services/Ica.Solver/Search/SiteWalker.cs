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
    private readonly nint[][] rows;
    private readonly int[] counts;
    private readonly int[] holdings;
    private readonly int[] triedHoldings;
    private readonly int[] touched;
    private readonly double[] mass;
    private readonly double[] clusterMass;
    private readonly int[] queue;
    private Change[] tried = new Change[16];
    private int triedCount;
    private int touchedCount;
    private double* sums;
    private double* triedSums;
    private (double Extent, double Offset, int Empty) now;
    private (double Extent, double Offset, int Empty) next;

    public SiteWalker(SiteModel model, int goods, Arena arena)
    {
        var (sites, states) = (model.Terms.Length, model.Fills.Length);
        (this.model, this.arena, width) = (model, arena, Lanes.Pad(model.Centres.Length, Step));
        (counts, holdings, triedHoldings, touched, mass, clusterMass, queue) = (new int[goods], new int[sites], new int[sites], new int[sites], new double[sites], new double[sites], new int[sites]);
        rows = [.. model.Layout.Sites.Select(site => new nint[site.States.Length])];
        emptyPremium = [.. Enumerable.Range(0, sites + 1).Select(empty => model.Synergy.Coverage * Math.Exp(-model.Synergy.CoverageRate * empty))];
        sharedByState = Doubles(states * width);
        centreFills = Doubles(sites * width);
        centreShapes = Doubles(3 * width);
        sums = Doubles(2 * width);
        triedSums = Doubles(2 * width);
        foreach (var (k, centre) in model.Footprints.Index())
        {
            (centreShapes[k], centreShapes[width + k], centreShapes[2 * width + k]) = (centre.Extent, centre.Clustering, emptyPremium[centre.EmptySites]);
            for (var c = 0; c < sites; c++)
            {
                var (state, weight, shared) = (centre.States[c], model.Terms[c].Weight, model.Shared);
                centreFills[c * width + k] = model.Fills[state];
                for (var d = 0; d < states; d++) sharedByState[d * width + k] += weight * shared[d * states + state];
            }
        }
    }

    public override double Reset()
    {
        new Span<double>(sums, 2 * width).Clear();
        (now, touchedCount) = (default, 0);
        Array.Clear(counts);
        for (var c = 0; c < holdings.Length; c++)
        {
            var fill = Fill(c, holdings[c] = triedHoldings[c] = 0);
            var row = Row(c, 0);
            for (var k = 0; k < width; k++) (sums[k], sums[width + k]) = (sums[k] + row[k], sums[width + k] + model.Terms[c].Relevance * (fill - centreFills[c * width + k]) * (fill - centreFills[c * width + k]));
            now = (now.Extent + model.Terms[c].Relevance * fill, now.Offset + Offset(c, 0), now.Empty + IsEmpty(c, 0));
            mass[c] = Mass(c, 0);
        }

        return Try([]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Try(ReadOnlySpan<Change> changes)
    {
        // First undo the last try, if it was not accepted.
        foreach (var c in touched.AsSpan(0, touchedCount)) mass[c] = Mass(c, triedHoldings[c] = holdings[c]);
        if (tried.Length < changes.Length) tried = new Change[2 * changes.Length];
        changes.CopyTo(tried);
        (triedCount, touchedCount, next) = (changes.Length, 0, now);
        var layout = model.Layout;
        foreach (var (good, units) in changes)
        {
            var c = layout.SiteOf(good);
            if (!touched.AsSpan(0, touchedCount).Contains(c)) touched[touchedCount++] = c;
            triedHoldings[c] += layout.Holding(good, counts[good] + units) - layout.Holding(good, counts[good]);
            counts[good] += units;
        }

        foreach (var (good, units) in changes) counts[good] -= units;
        var from = sums;
        foreach (var c in touched.AsSpan(0, touchedCount))
        {
            var (before, after) = (holdings[c], triedHoldings[c]);
            var (was, fill, relevance) = (Fill(c, before), Fill(c, after), model.Terms[c].Relevance);
            double* lost = Row(c, before), gained = Row(c, after), fills = centreFills + c * width, to = triedSums;
            Vector512<double> shift = Vector512.Create(relevance * (fill * fill - was * was)), slope = Vector512.Create(2 * relevance * (was - fill));
            for (nint k = 0, end = width; k < end; k += Step)
            {
                (Vector512.Load(from + k) + (Vector512.Load(gained + k) - Vector512.Load(lost + k))).Store(to + k);
                Vector512.MultiplyAddEstimate(slope, Vector512.Load(fills + k), Vector512.Load(from + end + k) + shift).Store(to + end + k);
            }

            from = to;
            next = (next.Extent + relevance * (fill - was), next.Offset + Offset(c, after) - Offset(c, before), next.Empty + IsEmpty(c, after) - IsEmpty(c, before));
            mass[c] = Mass(c, after);
        }

        return next.Offset + Evaluate(from, layout.Clustering(mass, clusterMass, queue));
    }

    public override void Accept()
    {
        if (touchedCount == 0) return;
        foreach (var (good, units) in tried.AsSpan(0, triedCount)) counts[good] += units;
        foreach (var c in touched.AsSpan(0, touchedCount)) holdings[c] = triedHoldings[c];
        var spare = sums;
        sums = triedSums;
        triedSums = spare;
        (now, touchedCount) = (next, 0);
    }

    /// <summary><see cref="Synergy.Factor"/> in vectors, with its two fractions over one denominator.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Evaluate(double* at, double clustering)
    {
        var synergy = model.Synergy;
        Vector512<double> total = default, one = Vector512<double>.One, extent = Vector512.Create(next.Extent), clusters = Vector512.Create(clustering), premium = Vector512.Create(emptyPremium[next.Empty]);
        Vector512<double> extentRate = Vector512.Create(synergy.ExtentRate), clusterRate = Vector512.Create(synergy.ClusterRate), patternRate = Vector512.Create(synergy.PatternRate);
        Vector512<double> scale = Vector512.Create(synergy.Scale), pattern = Vector512.Create(synergy.Pattern);
        var shapes = centreShapes;
        for (nint k = 0, end = width; k < end; k += Step)
        {
            Vector512<double> du = extent - Vector512.Load(shapes + k), dp = clusters - Vector512.Load(shapes + end + k);
            Vector512<double> first = one + extentRate * du * du + clusterRate * dp * dp, second = one + patternRate * Vector512.Load(at + end + k);
            total += Vector512.Load(at + k) * (one + Vector512.MinNative(premium, Vector512.Load(shapes + 2 * end + k)) + (scale * second + pattern * first) / (first * second));
        }

        return Vector512.Sum(total);
    }

    private double Fill(int site, int holding) => model.Fills[model.Layout.Sites[site].States[holding]];

    private double Mass(int site, int holding) => model.Terms[site].Irrelevant ? 0 : model.Terms[site].Relevance * Fill(site, holding);

    private double Offset(int site, int holding) => model.Terms[site].Offsets is { Length: > 0 } offsets ? offsets[holding] : 0;

    private int IsEmpty(int site, int holding) => model.Layout.Sites[site].States[holding] == 0 ? 1 : 0;

    private double* Doubles(int count) => (double*)arena.Floats(2 * count);

    /// <summary>A holding's share of the additive kernel with each centre, times that centre's coefficient. Made when first needed.</summary>
    private double* Row(int site, int holding) => (double*)(rows[site][holding] != 0 ? rows[site][holding] : rows[site][holding] = MakeRow(site, holding));

    private nint MakeRow(int site, int holding)
    {
        var (state, weight, centres) = (model.Layout.Sites[site].States[holding], model.Terms[site].Weight, model.Footprints);
        var row = Doubles(width);
        var own = model.Own.AsSpan(state * model.Fills.Length);
        for (var k = 0; k < centres.Length; k++) row[k] = model.Coefficients[k] * weight * (weight * own[centres[k].States[site]] + sharedByState[state * width + k]);
        return (nint)row;
    }
}
