using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Ica.Core.Models;
using Ica.Core.Numerics;

namespace Ica.Solver.Search.Walkers;

/// <summary>
/// Keeps the additive kernel and the distance to every centre, so a move costs one pass over the centres per changed
/// site and one more for the value. It works in doubles, because the coefficients of a nearly exact fit are large and
/// cancel.
/// </summary>
internal sealed unsafe class SiteWalker : Walker
{
    private const int EmptyHolding = 0;

    private readonly SiteModel model;
    private readonly SiteCentres centres;
    private readonly int width;

    /// <summary>By site, then by holding.</summary>
    private readonly Contribution[][] contributions;

    private readonly int[] counts;
    private readonly int[] holdings;
    private readonly int[] triedHoldings;
    private readonly double[] triedMasses;
    private readonly int[] touchedSites;
    private int touchedCount;

    // Scratch space for finding clusters.
    private readonly double[] clusterMasses;
    private readonly int[] clusterQueue;

    // Two rows each: the additive kernel with each centre times its coefficient, then the squared distance to it.
    private double* sums;
    private double* triedSums;

    private Totals totals;
    private Totals triedTotals;

    public SiteWalker(SiteModel model, int goods, Arena arena)
    {
        this.model = model;
        centres = new SiteCentres(model, arena);
        width = centres.Width;
        sums = centres.NewRows(2);
        triedSums = centres.NewRows(2);

        var sites = model.Terms.Length;
        contributions = [.. Enumerable.Range(0, sites).Select(ContributionsOf)];
        counts = new int[goods];
        holdings = new int[sites];
        triedHoldings = new int[sites];
        triedMasses = new double[sites];
        touchedSites = new int[sites];
        clusterMasses = new double[sites];
        clusterQueue = new int[sites];
    }

    private Span<int> TouchedSites => touchedSites.AsSpan(0, touchedCount);

    public override double Reset()
    {
        Array.Clear(counts);
        Array.Fill(holdings, EmptyHolding);
        Array.Fill(triedHoldings, EmptyHolding);
        new Span<double>(sums, 2 * width).Clear();
        totals = default;
        touchedCount = 0;

        for (var site = 0; site < holdings.Length; site++)
            AddEmptySite(site);
        return Try([]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Try(ReadOnlySpan<Change> changes)
    {
        UndoUnacceptedTry();
        TryHoldings(changes);

        var latestSums = sums;
        foreach (var site in TouchedSites)
        {
            TrySite(site, latestSums);
            latestSums = triedSums;
        }

        var layout = model.Layout;
        var clustering = layout.QuickClustering(triedMasses)
            ?? layout.Clustering(triedMasses, clusterMasses, clusterQueue);
        var distances = latestSums + width;
        var ofCentres = centres.SumWithSynergy(
            latestSums,
            distances,
            triedTotals.Extent,
            clustering,
            triedTotals.EmptySites
        );
        return triedTotals.Offset + ofCentres;
    }

    public override void Accept(ReadOnlySpan<Change> changes)
    {
        if (touchedCount == 0)
            return;

        foreach (var (good, units) in changes)
            counts[good] += units;
        foreach (var site in TouchedSites)
            holdings[site] = triedHoldings[site];
        touchedCount = 0;
        totals = triedTotals;

        var spare = sums;
        sums = triedSums;
        triedSums = spare;
    }

    private Contribution[] ContributionsOf(int site)
    {
        var terms = model.Terms[site];
        var states = model.Layout.Sites[site].States;
        var byHolding = new Contribution[states.Length];
        for (var holding = 0; holding < states.Length; holding++)
        {
            var fill = model.Fills[states[holding]];
            byHolding[holding] = new Contribution
            {
                Fill = fill,
                Mass = terms.Irrelevant ? 0 : terms.Relevance * fill,
                Offset = terms.Offsets.Length > 0 ? terms.Offsets[holding] : 0,
                EmptySites = states[holding] == 0 ? 1 : 0,
            };
        }

        return byHolding;
    }

    private void AddEmptySite(int site)
    {
        var empty = contributions[site][EmptyHolding];
        var relevance = model.Terms[site].Relevance;
        var kernels = KernelRow(site, EmptyHolding);
        var centreFills = centres.FillsOf(site);
        var distances = sums + width;
        for (var centre = 0; centre < width; centre++)
        {
            var gap = empty.Fill - centreFills[centre];
            sums[centre] += kernels[centre];
            distances[centre] += relevance * gap * gap;
        }

        totals.Extent += relevance * empty.Fill;
        totals.Offset += empty.Offset;
        totals.EmptySites += empty.EmptySites;
        triedMasses[site] = empty.Mass;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void UndoUnacceptedTry()
    {
        foreach (var site in TouchedSites)
        {
            var holding = holdings[site];
            triedHoldings[site] = holding;
            triedMasses[site] = contributions[site][holding].Mass;
        }

        touchedCount = 0;
        triedTotals = totals;
    }

    /// <summary>Finds the sites that the changes touch, and their new holdings.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void TryHoldings(ReadOnlySpan<Change> changes)
    {
        var layout = model.Layout;
        foreach (var (good, units) in changes)
        {
            var site = layout.SiteOf(good);
            Touch(site);
            triedHoldings[site] += layout.Holding(good, counts[good] + units) - layout.Holding(good, counts[good]);
            counts[good] += units;
        }

        // The counts moved only so that a repeated good would see its earlier changes.
        foreach (var (good, units) in changes)
            counts[good] -= units;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Touch(int site)
    {
        for (var k = touchedCount - 1; k >= 0; k--)
        {
            if (touchedSites[k] == site)
                return;
        }

        touchedSites[touchedCount++] = site;
    }

    /// <summary>Adds one site's change to the tried totals, and to <paramref name="from"/> as the tried sums.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void TrySite(int site, double* from)
    {
        ref var before = ref contributions[site][holdings[site]];
        ref var after = ref contributions[site][triedHoldings[site]];
        var relevance = model.Terms[site].Relevance;
        var lost = KernelRow(site, holdings[site]);
        var gained = KernelRow(site, triedHoldings[site]);
        var centreFills = centres.FillsOf(site);

        // With fills b before, a after and c at the centre, the distance grows by
        // relevance ((a - c)² - (b - c)²) = relevance (a² - b²) + 2 relevance (b - a) c = shift + slope c.
        var shift = Vector512.Create(relevance * (after.Fill * after.Fill - before.Fill * before.Fill));
        var slope = Vector512.Create(2 * relevance * (before.Fill - after.Fill));
        var to = triedSums;
        nint row = width;
        for (nint k = 0; k < row; k += SiteCentres.PerVector)
        {
            var kernel = Vector512.Load(from + k) + (Vector512.Load(gained + k) - Vector512.Load(lost + k));
            kernel.Store(to + k);
            var shifted = Vector512.Load(from + row + k) + shift;
            Vector512.MultiplyAddEstimate(slope, Vector512.Load(centreFills + k), shifted).Store(to + row + k);
        }

        triedTotals.Extent += relevance * (after.Fill - before.Fill);
        triedTotals.Offset = triedTotals.Offset + after.Offset - before.Offset;
        triedTotals.EmptySites += after.EmptySites - before.EmptySites;
        triedMasses[site] = after.Mass;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double* KernelRow(int site, int holding)
    {
        ref var contribution = ref contributions[site][holding];
        if (contribution.KernelRow == null)
            contribution.KernelRow = centres.NewKernelRow(site, holding);
        return contribution.KernelRow;
    }

    /// <summary>What one holding of one site contributes.</summary>
    private struct Contribution
    {
        public double Fill;
        public double Mass;
        public double Offset;

        /// <summary>Null until it is first needed.</summary>
        public double* KernelRow;

        /// <summary>1 for an empty holding, and 0 for any other.</summary>
        public int EmptySites;
    }

    /// <summary>Sums over all sites that do not depend on the centre.</summary>
    private struct Totals
    {
        public double Extent;
        public double Offset;
        public int EmptySites;
    }
}
