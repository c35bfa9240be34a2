using Ica.Core;
using Ica.Core.Models;

namespace Ica.Contracts;

/// <summary>Maps a neural network. Reading a message also validates it.</summary>
internal static class NetworkMapping
{
    /// <summary>The hidden layers and the output layer.</summary>
    private const int MostLayers = Limits.Layers + 1;

    private const double SmallestScale = 1e-30;

    public static V1.Network Write(Network network) =>
        new()
        {
            Scale = network.Scale,
            Layers = { network.Layers.Select(WriteLayer) },
            Skip = { network.Skip },
        };

    public static Network Read(V1.Network message, int goods)
    {
        Require.InRange(message.Layers.Count, 1, MostLayers, "layers");
        var weightCount = message.Layers.Sum(layer => (long)layer.Weights.Count);
        Require.AtMost(weightCount, Limits.NetworkWeights, "layers", "weights");

        var layers = new Layer[message.Layers.Count];
        foreach (var (depth, layer) in message.Layers.Index())
        {
            var inputs = depth == 0 ? goods : layers[depth - 1].Units;
            var isLast = depth == layers.Length - 1;
            layers[depth] = Require.Within($"layers[{depth}]", () => ReadLayer(layer, inputs, isLast));
        }

        var scale = message.HasScale ? Require.InRange(message.Scale, SmallestScale, ModelNumbers.Largest, "scale") : 1;
        return new Network(layers, scale) { Skip = ReadSkip(message, goods) };
    }

    private static float[] ReadSkip(V1.Network message, int goods)
    {
        var skip = message.Skip;
        var fits = skip.Count == 0 || skip.Count == goods;
        Require.That(fits, "skip", $"must be empty or hold {goods} weights, one per good, not {skip.Count}");
        return ModelNumbers.Read(skip, "skip");
    }

    private static V1.Layer WriteLayer(Layer layer) =>
        new()
        {
            Weights = { layer.Weights },
            Biases = { layer.Biases },
            Cutoffs = { layer.Cutoffs },
            Linear = layer.Linear,
        };

    private static Layer ReadLayer(V1.Layer layer, int inputs, bool isLast)
    {
        var units = CountUnits(layer, inputs, isLast);
        CheckActivation(layer, units, isLast);

        var weights = ModelNumbers.Read(layer.Weights, "weights");
        var biases = layer.Biases.Count == 0 ? new float[units] : ModelNumbers.Read(layer.Biases, "biases");
        var cutoffs = ModelNumbers.Read(layer.Cutoffs, "cutoffs");
        return new Layer(weights, biases, cutoffs, layer.Linear);
    }

    /// <summary>The biases tell the number of units or, in a layer without them, the weights do.</summary>
    private static int CountUnits(V1.Layer layer, int inputs, bool isLast)
    {
        var weights = layer.Weights.Count;
        var hasBiases = layer.Biases.Count > 0;
        var hasWholeRows = weights % inputs == 0;
        Require.That(
            hasBiases || hasWholeRows,
            "weights",
            $"each unit needs {inputs} weights, but there are {weights}"
        );

        var units = hasBiases ? layer.Biases.Count : weights / inputs;
        var field = hasBiases ? "biases" : "weights";
        Require.That(
            units is >= 1 and <= Limits.LayerWidth,
            field,
            $"a layer has from 1 to {Limits.LayerWidth} units, not {units}"
        );
        if (isLast)
            Require.That(units == 1, field, $"the last layer must have 1 unit, not {units}");

        Require.That(
            weights == units * inputs,
            "weights",
            $"{units} units with {inputs} inputs need {units * inputs} weights, not {weights}"
        );
        return units;
    }

    private static void CheckActivation(V1.Layer layer, int units, bool isLast)
    {
        var hasCutoffs = layer.Cutoffs.Count > 0;
        if (hasCutoffs)
        {
            var areValid = layer.Cutoffs.Count == units && layer.Cutoffs.All(cutoff => cutoff >= 0);
            Require.That(areValid, "cutoffs", "must be empty, or one per unit and not negative");
        }

        if (layer.Linear)
            Require.That(isLast && !hasCutoffs, "linear", "only the last layer may be linear, and without cutoffs");
    }
}
