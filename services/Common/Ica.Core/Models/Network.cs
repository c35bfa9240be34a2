namespace Ica.Core.Models;

/// <summary>A dense layer: one row of weights per unit. <paramref name="Cutoffs"/> is empty for a plain ReLU.</summary>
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

/// <summary>A feed-forward network on a bundle's counts. <paramref name="Scale"/> is money per unit of output.</summary>
internal sealed record Network(IReadOnlyList<Layer> Layers, double Scale = 1) : ValueModel
{
    /// <summary>Whether no weight is negative, so that more goods are never worth less.</summary>
    public bool IsMonotone => Layers.All(layer => layer.Weights.All(weight => weight >= 0));

    public override double Value(Bundle bundle)
    {
        var z = new double[Layers[0].Inputs];
        for (var k = 0; k < bundle.Goods.Length; k++)
            z[bundle.Goods[k]] = bundle.Counts[k];
        foreach (var layer in Layers)
        {
            var next = new double[layer.Units];
            for (var u = 0; u < next.Length; u++)
            {
                var row = layer.Row(u);
                double sum = layer.Biases[u];
                for (var i = 0; i < row.Length; i++)
                    sum += row[i] * z[i];
                next[u] = layer.Activate(u, sum);
            }

            z = next;
        }

        return z[0] * Scale;
    }
}
