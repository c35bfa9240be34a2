using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Ica.Core.Models;
using Ica.Core.Numerics;

namespace Ica.Solver.Search.Walkers;

/// <summary>A site model's centres, laid out for vectors: every row has one entry per centre.</summary>
internal sealed unsafe class SiteCentres
{
    /// <summary>The doubles in a <see cref="Vector512{T}"/>.</summary>
    public const int PerVector = 8;

    private const int RowsPerAllocation = 32;

    private readonly SiteModel model;
    private readonly Arena arena;
    private readonly double[] premiumByEmptySites;
    private readonly double* sharedByState;
    private readonly double* fillsBySite;
    private readonly double* extents;
    private readonly double* clusterings;
    private readonly double* premiums;
    private double* spareRows;
    private int spareRowCount;

    public SiteCentres(SiteModel model, Arena arena)
    {
        this.model = model;
        this.arena = arena;
        Width = Lanes.Pad(model.Coefficients.Length, PerVector);

        var sites = model.Terms.Length;
        premiumByEmptySites = [.. Enumerable.Range(0, sites + 1).Select(CoveragePremium)];
        sharedByState = NewRows(model.Fills.Length);
        fillsBySite = NewRows(sites);
        extents = NewRows(1);
        clusterings = NewRows(1);
        premiums = NewRows(1);

        foreach (var (centre, footprint) in model.Footprints.Index())
            Describe(centre, footprint);
    }

    /// <summary>The length of a row: the number of centres, padded to whole vectors.</summary>
    public int Width { get; }

    public double* NewRows(int count) => (double*)arena.Floats(count * Width * (sizeof(double) / sizeof(float)));

    /// <summary>How full a site is in each centre.</summary>
    public double* FillsOf(int site) => fillsBySite + site * Width;

    /// <summary>A holding's share of the additive kernel with each centre, times that centre's coefficient.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double* NewKernelRow(int site, int holding)
    {
        var sites = model.Terms.Length;
        var weight = model.Terms[site].Weight;
        var state = model.Layout.Sites[site].States[holding];
        var own = model.Own.AsSpan(state * model.Fills.Length);
        var shared = sharedByState + state * Width;
        var centreStates = model.CentreStates;
        var coefficients = model.Coefficients;

        // row[k] = coefficient[k] w (w own(state, k's state at the site) + shared[k])
        var row = TakeSpareRow();
        for (var k = 0; k < coefficients.Length; k++)
            row[k] = coefficients[k] * weight * (weight * own[centreStates[k * sites + site]] + shared[k]);
        return row;
    }

    /// <summary>
    /// The sum over centres k of kernels[k] times <see cref="Synergy.Factor"/>, with the factor's two fractions over
    /// one denominator: 1 + premium + (scale × byPattern + pattern × byShape) / (byShape × byPattern).
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double SumWithSynergy(double* kernels, double* distances, double extent, double clustering, int emptySites)
    {
        var ownExtent = Vector512.Create(extent);
        var ownClustering = Vector512.Create(clustering);
        var ownPremium = Vector512.Create(premiumByEmptySites[emptySites]);

        var synergy = model.Synergy;
        var extentRate = Vector512.Create(synergy.ExtentRate);
        var clusterRate = Vector512.Create(synergy.ClusterRate);
        var patternRate = Vector512.Create(synergy.PatternRate);
        var scale = Vector512.Create(synergy.Scale);
        var pattern = Vector512.Create(synergy.Pattern);

        var one = Vector512<double>.One;
        var total = Vector512<double>.Zero;
        nint width = Width;
        for (nint k = 0; k < width; k += PerVector)
        {
            var extentGap = ownExtent - Vector512.Load(extents + k);
            var clusterGap = ownClustering - Vector512.Load(clusterings + k);
            var byShape = one + extentRate * extentGap * extentGap + clusterRate * clusterGap * clusterGap;
            var byPattern = one + patternRate * Vector512.Load(distances + k);
            var premium = Vector512.MinNative(ownPremium, Vector512.Load(premiums + k));
            var factor = one + premium + (scale * byPattern + pattern * byShape) / (byShape * byPattern);
            total += Vector512.Load(kernels + k) * factor;
        }

        return Vector512.Sum(total);
    }

    private double CoveragePremium(int emptySites) =>
        model.Synergy.Coverage * Math.Exp(-model.Synergy.CoverageRate * emptySites);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Describe(int centre, Footprint footprint)
    {
        extents[centre] = footprint.Extent;
        clusterings[centre] = footprint.Clustering;
        premiums[centre] = premiumByEmptySites[footprint.EmptySites];

        // sharedByState[s, centre] = sum over sites of weight[site] shared(s, the centre's state at the site)
        var states = model.Fills.Length;
        var shared = model.Shared;
        for (var site = 0; site < footprint.States.Length; site++)
        {
            var centreState = footprint.States[site];
            var weight = model.Terms[site].Weight;
            FillsOf(site)[centre] = model.Fills[centreState];
            for (var state = 0; state < states; state++)
                sharedByState[state * Width + centre] += weight * shared[state * states + centreState];
        }
    }

    private double* TakeSpareRow()
    {
        if (spareRowCount == 0)
        {
            spareRows = NewRows(RowsPerAllocation);
            spareRowCount = RowsPerAllocation;
        }

        spareRowCount--;
        return spareRows + spareRowCount * Width;
    }
}
