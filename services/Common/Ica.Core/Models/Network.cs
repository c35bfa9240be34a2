namespace Ica.Core.Models;

/// <summary>A feed-forward network on a bundle's counts.</summary>
/// <param name="Scale">Money per unit of output.</param>
internal sealed record Network(IReadOnlyList<Layer> Layers, double Scale = 1) : ValueModel
{
    /// <summary>One weight per good, for a linear term that joins the last layer's output. Empty for none.</summary>
    public float[] Skip { get; init; } = [];

    /// <summary>Whether no layer has a negative weight, so that more goods never lower a unit's output.</summary>
    public bool IsMonotone => Layers.All(layer => layer.Weights.All(weight => weight >= 0));

    public override double Value(Bundle bundle)
    {
        var activations = new double[Layers[0].Inputs];
        for (var k = 0; k < bundle.Goods.Length; k++)
            activations[bundle.Goods[k]] = bundle.Counts[k];

        foreach (var layer in Layers)
            activations = Forward(layer, activations);

        return (activations[0] + SkipTerm(bundle)) * Scale;
    }

    /// <summary>What the skip term adds for a unit of each good, in money. Empty for none.</summary>
    public double[] SkipPrices() => Array.ConvertAll(Skip, weight => weight * Scale);

    private double SkipTerm(Bundle bundle) =>
        Skip.Length == 0 ? 0 : bundle.Lots.Sum(lot => (double)Skip[lot.Good] * lot.Count);

    // output[u] = activate(bias[u] + sum over i of weight[u, i] input[i])
    private static double[] Forward(Layer layer, double[] inputs)
    {
        var outputs = new double[layer.Units];
        for (var unit = 0; unit < outputs.Length; unit++)
        {
            var weights = layer.Row(unit);
            double sum = layer.Biases[unit];
            for (var i = 0; i < weights.Length; i++)
                sum += weights[i] * inputs[i];
            outputs[unit] = layer.Activate(unit, sum);
        }

        return outputs;
    }
}
