using System.Runtime.CompilerServices;
using Ica.Core.Sites;

namespace Ica.Core.Models;

/// <summary>How alike two bundles are as wholes. Each term lets a bundle's sites be worth more or less together than apart.</summary>
/// <param name="Scale">Economies of scale and of connected areas: the weight of agreement in extent and clustering.</param>
/// <param name="Coverage">A premium for leaving few sites empty.</param>
/// <param name="Pattern">Any other interaction: the weight of agreement site by site.</param>
internal sealed record Synergy(
    double Scale,
    double Coverage,
    double Pattern,
    double ExtentRate,
    double ClusterRate,
    double PatternRate,
    double CoverageRate
)
{
    public double Factor(Footprint a, Footprint b, double squaredDistance) =>
        1
        + Scale
            / (
                1
                + ExtentRate * (a.Extent - b.Extent) * (a.Extent - b.Extent)
                + ClusterRate * (a.Clustering - b.Clustering) * (a.Clustering - b.Clustering)
            )
        + Coverage * Math.Exp(-CoverageRate * Math.Max(a.EmptySites, b.EmptySites))
        + Pattern / (1 + PatternRate * squaredDistance);
}

/// <summary>A bundle seen as sites: their states, its relevance-weighted fill, how connected it is, and how many sites it misses.</summary>
internal sealed record Footprint(int[] States, double Extent, double Clustering, int EmptySites);

/// <summary>What a model says of one site. An irrelevant one joins no cluster. <paramref name="Offsets"/> is empty, or money by holding.</summary>
internal sealed record SiteTerms(double Weight, double Relevance, bool Irrelevant, double[] Offsets);

/// <summary>
/// A Gaussian process on sites: the sites' offsets, plus the sum over centres k of coefficient[k] A(x, k) M(x, k). M is <see cref="Synergy"/>, and
/// A = sum over c of w[c]^2 own(x[c], k[c]) + sum over c and e of w[c] w[e] shared(x[c], k[e]), with both kernels as tables over states.
/// </summary>
/// <remarks><paramref name="CentreStates"/> holds each centre's states in turn.</remarks>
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
    public Footprint[] Footprints =>
        field ??= [
            .. Coefficients.Select(
                (_, k) =>
                    FootprintOf(
                        Array.ConvertAll(CentreStates[(k * Terms.Length)..((k + 1) * Terms.Length)], state =>
                            (int)state
                        )
                    )
            ),
        ];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Value(Bundle bundle)
    {
        var (x, size, shared) = (FootprintOf(Layout.States(bundle)), Fills.Length, new double[Fills.Length]);
        var value = Layout
            .Holdings(bundle)
            .Select((holding, c) => Terms[c].Offsets.Length > 0 ? Terms[c].Offsets[holding] : 0)
            .Sum();
        for (var c = 0; c < Terms.Length; c++)
        {
            for (var d = 0; d < size; d++)
                shared[d] += Terms[c].Weight * Shared[x.States[c] * size + d];
        }

        for (var k = 0; k < Coefficients.Length; k++)
        {
            var (centre, additive, distance) = (Footprints[k], 0.0, 0.0);
            for (var c = 0; c < Terms.Length; c++)
            {
                var (a, b, weight) = (x.States[c], centre.States[c], Terms[c].Weight);
                additive += weight * (weight * Own[a * size + b] + shared[b]);
                distance += Terms[c].Relevance * (Fills[a] - Fills[b]) * (Fills[a] - Fills[b]);
            }

            value += Coefficients[k] * additive * Synergy.Factor(x, centre, distance);
        }

        return value;
    }

    private Footprint FootprintOf(int[] states)
    {
        var extent = 0.0;
        Span<double> mass = stackalloc double[states.Length]; // At most Limits.Goods.
        for (var c = 0; c < mass.Length; c++)
            (extent, mass[c]) = (
                extent + Terms[c].Relevance * Fills[states[c]],
                Terms[c].Irrelevant ? 0 : Terms[c].Relevance * Fills[states[c]]
            );
        return new(
            states,
            extent,
            Layout.QuickClustering(mass) ?? Layout.Clustering(mass, new double[mass.Length], new int[mass.Length]),
            states.AsSpan().Count(0)
        );
    }
}
