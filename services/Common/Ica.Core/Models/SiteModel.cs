using System.Runtime.CompilerServices;
using Ica.Core.Sites;

namespace Ica.Core.Models;

/// <summary>What a model says of one site.</summary>
/// <param name="Irrelevant">Whether the site joins no cluster.</param>
/// <param name="Offsets">Money by holding, or empty.</param>
internal sealed record SiteTerms(double Weight, double Relevance, bool Irrelevant, double[] Offsets);

/// <summary>
/// A Gaussian process on sites. With x[c] for the state of site c in bundle x, and w[c] for the site's weight:
/// <code>
/// v(x)    = the sites' offsets + sum over centres k of coefficient[k] A(x, k) M(x, k)
/// A(x, k) = sum over c of w[c]^2 own(x[c], k[c]) + sum over c and e of w[c] w[e] shared(x[c], k[e])
/// </code>
/// M is <see cref="Synergy"/>. The kernels own and shared are tables over pairs of states.
/// </summary>
/// <param name="Fills">For each state, how full a site is.</param>
/// <param name="CentreStates">Each centre's states in turn.</param>
internal sealed record SiteModel(
    SiteLayout Layout,
    SiteTerms[] Terms,
    double[] Fills,
    double[] Own,
    double[] Shared,
    Synergy Synergy,
    byte[] CentreStates,
    double[] Coefficients
) : ValueModel
{
    /// <summary>The footprint of each centre.</summary>
    public Footprint[] Footprints => field ??= [.. Enumerable.Range(0, Coefficients.Length).Select(FootprintOfCentre)];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Value(Bundle bundle)
    {
        var footprint = FootprintOf(Layout.States(bundle));
        var sharedByState = SharedByState(footprint);

        var value = SumOfOffsets(bundle);
        for (var centre = 0; centre < Coefficients.Length; centre++)
            value += CentreTerm(centre, footprint, sharedByState);
        return value;
    }

    private double SumOfOffsets(Bundle bundle)
    {
        var holdings = Layout.Holdings(bundle);
        var sum = 0.0;
        for (var site = 0; site < holdings.Length; site++)
        {
            var offsets = Terms[site].Offsets;
            if (offsets.Length > 0)
                sum += offsets[holdings[site]];
        }

        return sum;
    }

    // For each state s, the sum over c of w[c] shared(x[c], s). It makes the double sum in A a single one.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] SharedByState(Footprint footprint)
    {
        var stateCount = Fills.Length;
        var sums = new double[stateCount];
        for (var site = 0; site < Terms.Length; site++)
        {
            for (var state = 0; state < stateCount; state++)
                sums[state] += Terms[site].Weight * Shared[footprint.States[site] * stateCount + state];
        }

        return sums;
    }

    // coefficient[k] A(x, k) M(x, k)
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double CentreTerm(int centre, Footprint footprint, double[] sharedByState)
    {
        var centreFootprint = Footprints[centre];
        var stateCount = Fills.Length;
        var additive = 0.0;
        var squaredDistance = 0.0;
        for (var site = 0; site < Terms.Length; site++)
        {
            var state = footprint.States[site];
            var centreState = centreFootprint.States[site];
            var weight = Terms[site].Weight;
            var fillGap = Fills[state] - Fills[centreState];
            additive += weight * (weight * Own[state * stateCount + centreState] + sharedByState[centreState]);
            squaredDistance += Terms[site].Relevance * fillGap * fillGap;
        }

        return Coefficients[centre] * additive * Synergy.Factor(footprint, centreFootprint, squaredDistance);
    }

    private Footprint FootprintOfCentre(int centre)
    {
        var start = centre * Terms.Length;
        var states = CentreStates[start..(start + Terms.Length)];
        return FootprintOf(Array.ConvertAll(states, state => (int)state));
    }

    private Footprint FootprintOf(int[] states)
    {
        var extent = 0.0;
        Span<double> mass = stackalloc double[states.Length]; // At most Limits.Goods.
        for (var site = 0; site < mass.Length; site++)
        {
            var weightedFill = Terms[site].Relevance * Fills[states[site]];
            extent += weightedFill;
            mass[site] = Terms[site].Irrelevant ? 0 : weightedFill;
        }

        var clustering = Layout.QuickClustering(mass)
            ?? Layout.Clustering(mass, new double[mass.Length], new int[mass.Length]);
        var emptySites = states.AsSpan().Count(SiteLayout.EmptyState);
        return new Footprint(states, extent, clustering, emptySites);
    }
}
