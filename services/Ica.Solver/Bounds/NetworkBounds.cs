using Ica.Core.Models;

namespace Ica.Solver.Bounds;

internal readonly record struct Interval(double Low, double High);

/// <summary>Interval arithmetic on a network.</summary>
internal static class NetworkBounds
{
    /// <summary>Leaves room below the largest float, 3e38, for sums over units and bidders.</summary>
    private const double LargestValue = 1e30;

    /// <summary>
    /// The range of each unit's input, by layer. For a monotone network these are its inputs at the empty and the full
    /// bundle.
    /// </summary>
    public static Interval[][] Of(Network network, int[] units)
    {
        var bounds = new Interval[network.Layers.Count][];
        Interval[] below = [.. units.Select(most => new Interval(0, most))];
        foreach (var (depth, layer) in network.Layers.Index())
        {
            var isOutput = depth == bounds.Length - 1;
            var scale = isOutput ? Math.Max(1, network.Scale) : 1;

            bounds[depth] = new Interval[layer.Units];
            for (var unit = 0; unit < layer.Units; unit++)
            {
                bounds[depth][unit] = InputRange(layer, unit, below);
                RequireModerate(bounds[depth][unit], scale);
            }

            below = [.. bounds[depth].Select((input, unit) => OutputRange(layer, unit, input))];
        }

        var skipReach = network.Skip.Zip(units, (weight, most) => (double)Math.Abs(weight) * most).Sum();
        RequireModerate(new Interval(-skipReach, skipReach), network.Scale);
        return bounds;
    }

    /// <summary>The same function without hidden units that are never active. Regularisation leaves many.</summary>
    public static Network WithoutDeadUnits(Network network, int[] units)
    {
        var bounds = Of(network, units);
        var layers = new List<Layer>();
        int[] liveInputs = [.. Enumerable.Range(0, units.Length)];
        foreach (var (depth, layer) in network.Layers.Index())
        {
            var liveUnits = LiveUnits(bounds[depth]);
            layers.Add(Restrict(layer, liveUnits, liveInputs));
            liveInputs = liveUnits;
        }

        return network with
        {
            Layers = layers,
        };
    }

    /// <summary>
    /// High = b + W+ High' + W- Low' and Low = b + W+ Low' + W- High', where W+ and W- are the positive and negative
    /// weights, and the primes are the outputs of the layer below.
    /// </summary>
    private static Interval InputRange(Layer layer, int unit, Interval[] below)
    {
        var weights = layer.Row(unit);
        double low = layer.Biases[unit];
        double high = layer.Biases[unit];
        for (var input = 0; input < weights.Length; input++)
        {
            var weight = weights[input];
            var range = below[input];
            low += weight * (weight > 0 ? range.Low : range.High);
            high += weight * (weight > 0 ? range.High : range.Low);
        }

        return new Interval(low, high);
    }

    private static Interval OutputRange(Layer layer, int unit, Interval input) =>
        new(layer.Activate(unit, input.Low), layer.Activate(unit, input.High));

    private static void RequireModerate(Interval range, double scale)
    {
        var size = Math.Max(-range.Low, range.High) * scale;
        Require.That(size < LargestValue, "model.network", "its values can exceed 1e30; rescale the weights");
    }

    /// <summary>A layer cannot be empty, so where no unit is ever active the first stays.</summary>
    private static int[] LiveUnits(Interval[] inputs)
    {
        var live = Enumerable.Range(0, inputs.Length).Where(unit => inputs[unit].High > 0);
        return [.. live.DefaultIfEmpty(0)];
    }

    private static Layer Restrict(Layer layer, int[] units, int[] inputs)
    {
        var weights = new float[units.Length * inputs.Length];
        for (var row = 0; row < units.Length; row++)
        {
            var original = layer.Row(units[row]);
            for (var column = 0; column < inputs.Length; column++)
                weights[row * inputs.Length + column] = original[inputs[column]];
        }

        float[] biases = [.. units.Select(unit => layer.Biases[unit])];
        float[] cutoffs = layer.Cutoffs.Length == 0 ? [] : [.. units.Select(layer.Ceiling)];
        return new Layer(weights, biases, cutoffs, layer.Linear);
    }
}
