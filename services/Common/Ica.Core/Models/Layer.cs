namespace Ica.Core.Models;

/// <summary>A dense layer of a <see cref="Network"/>.</summary>
/// <param name="Weights">One row for each unit.</param>
/// <param name="Cutoffs">The greatest output of each unit, or empty for a plain ReLU.</param>
internal sealed record Layer(float[] Weights, float[] Biases, float[] Cutoffs, bool Linear = false)
{
    public int Units => Biases.Length;

    public int Inputs => Weights.Length / Biases.Length;

    /// <summary>The least output of any unit.</summary>
    public float Floor => Linear ? float.NegativeInfinity : 0;

    public ReadOnlySpan<float> Row(int unit) => Weights.AsSpan(unit * Inputs, Inputs);

    /// <summary>The greatest output of a unit.</summary>
    public float Ceiling(int unit) => Cutoffs.Length == 0 ? float.PositiveInfinity : Cutoffs[unit];

    public double Activate(int unit, double input) => Math.Clamp(input, Floor, Ceiling(unit));
}
