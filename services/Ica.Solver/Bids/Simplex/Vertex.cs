using Ica.Solver.Bids.Packings;

namespace Ica.Solver.Bids.Simplex;

/// <summary>All that the simplex method needs to go on from where it was.</summary>
internal sealed class Vertex(Packing packing, Effort effort)
{
    public BasisInverse Inverse { get; } = new(packing, effort);

    /// <summary>By variable.</summary>
    public double[] Values { get; } = new double[packing.VariableCount];

    /// <summary>
    /// By variable: a column's cost less the price of what it needs, and minus the price for a slack.
    /// </summary>
    public double[] Profits { get; } = new double[packing.VariableCount];

    public void CopyFrom(Vertex other)
    {
        Inverse.CopyFrom(other.Inverse);
        other.Values.CopyTo(Values, 0);
        other.Profits.CopyTo(Profits, 0);
    }
}
