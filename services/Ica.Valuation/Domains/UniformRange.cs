using Ica.Valuation.Domains.Sats;

namespace Ica.Valuation.Domains;

/// <summary>A parameter of a domain that is drawn uniformly.</summary>
internal readonly record struct UniformRange(double From, double To)
{
    public double Draw(Rng rng) => rng.Uniform(From, To);

    public double Draw(JavaRandom stream) => stream.Uniform(From, To);
}
