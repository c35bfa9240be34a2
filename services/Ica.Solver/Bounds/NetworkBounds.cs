using Ica.Core.Models;

namespace Ica.Solver.Bounds;

internal readonly record struct Interval(double Low, double High);

/// <summary>Interval arithmetic on a network.</summary>
internal static class NetworkBounds
{
    /// <summary>
    /// The range of each unit's input, by layer: High = b + W+ High' + W- Low' and Low = b + W+ Low' + W- High', where the
    /// primes are the outputs of the layer below. For a monotone network these are its inputs at the empty and the full bundle.
    /// </summary>
    public static Interval[][] Of(Network network, int[] units)
    {
        var bounds = new Interval[network.Layers.Count][];
        Interval[] below = [.. units.Select(most => new Interval(0, most))];
        foreach (var (k, layer) in network.Layers.Index())
        {
            bounds[k] = new Interval[layer.Units];
            for (var u = 0; u < layer.Units; u++)
            {
                var row = layer.Row(u);
                double low = layer.Biases[u],
                    high = low;
                for (var i = 0; i < row.Length; i++)
                    (low, high) = (
                        low + row[i] * (row[i] > 0 ? below[i].Low : below[i].High),
                        high + row[i] * (row[i] > 0 ? below[i].High : below[i].Low)
                    );
                Require.That(
                    Math.Max(-low, high) * Math.Max(1, k == bounds.Length - 1 ? network.Scale : 1) < 1e30,
                    "model.network",
                    "its values can exceed 1e30; rescale the weights"
                );
                bounds[k][u] = new(low, high);
            }

            below =
            [
                .. bounds[k]
                    .Select((range, u) => new Interval(layer.Activate(u, range.Low), layer.Activate(u, range.High))),
            ];
        }

        return bounds;
    }

    /// <summary>The same function without the hidden units that are never active. Regularised training leaves many.</summary>
    public static Network WithoutDeadUnits(Network network, int[] units)
    {
        var (bounds, layers) = (Of(network, units), new List<Layer>());
        int[] inputs = [.. Enumerable.Range(0, units.Length)];
        foreach (var (k, layer) in network.Layers.Index())
        {
            int[] kept = [.. Enumerable.Range(0, layer.Units).Where(u => bounds[k][u].High > 0).DefaultIfEmpty(0)];
            var weights = new float[kept.Length * inputs.Length];
            for (var u = 0; u < kept.Length; u++)
            {
                var row = layer.Row(kept[u]);
                for (var i = 0; i < inputs.Length; i++)
                    weights[u * inputs.Length + i] = row[inputs[i]];
            }

            layers.Add(
                new(
                    weights,
                    [.. kept.Select(u => layer.Biases[u])],
                    layer.Cutoffs.Length == 0 ? [] : [.. kept.Select(layer.Ceiling)],
                    layer.Linear
                )
            );
            inputs = kept;
        }

        return network with
        {
            Layers = layers,
        };
    }
}
