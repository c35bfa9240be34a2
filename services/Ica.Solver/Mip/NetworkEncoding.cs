using Google.OrTools.LinearSolver;
using Ica.Core.Models;
using Ica.Solver.Bounds;
using static Google.OrTools.LinearSolver.Solver;

namespace Ica.Solver.Mip;

/// <summary>
/// A network as linear constraints (Weissteiner and Seuken 2020; for monotone networks, Weissteiner, Heiss, Siems and
/// Seuken 2022).
/// </summary>
internal sealed class NetworkEncoding(Network network, int[] units, V1.SolverSettings settings, Budget budget)
{
    /// <summary>A weight this small would only trouble the solver's arithmetic.</summary>
    private const double NegligibleWeight = 1e-12;

    /// <summary>Widens a bound from a linear program, which is exact only to its tolerance.</summary>
    private const double RelativeBoundMargin = 1e-5;

    private readonly bool isMonotone = network.IsMonotone;

    /// <summary>The network's value in money, given variables for the counts.</summary>
    public Sum Encode(LinearProgram program, Variable[] counts)
    {
        Sum[] outputs = [.. counts.Select(count => Sum.Of(count))];
        foreach (var (layer, ranges) in network.Layers.Zip(InputRanges()))
            outputs = EncodeLayer(program, layer, Inputs(layer, outputs), ranges);

        var value = outputs[0].Times(network.Scale);
        foreach (var (count, price) in counts.Zip(network.SkipPrices()))
            value.Add(count, price);
        return value;
    }

    private static Sum[] Inputs(Layer layer, Sum[] below) =>
        [.. Enumerable.Range(0, layer.Units).Select(unit => Input(layer, unit, below))];

    private static Sum Input(Layer layer, int unit, Sum[] below)
    {
        var input = new Sum(layer.Biases[unit]);
        var weights = layer.Row(unit);
        for (var i = 0; i < below.Length; i++)
        {
            var weight = Math.Abs(weights[i]) <= NegligibleWeight ? 0 : weights[i];
            input.Add(below[i], weight);
        }

        return input;
    }

    private static double Highest(LinearProgram relaxation, Sum sum)
    {
        relaxation.Maximise(sum);
        if (relaxation.Solve() != ResultStatus.OPTIMAL)
            return double.PositiveInfinity;
        return relaxation.Value + RelativeBoundMargin * (1 + Math.Abs(relaxation.Value));
    }

    private static Interval Tighten(LinearProgram relaxation, Sum input, Interval known)
    {
        var lowest = -Highest(relaxation, input.Times(-1));
        var highest = Highest(relaxation, input);
        return new(Math.Max(known.Low, lowest), Math.Min(known.High, highest));
    }

    private Sum[] EncodeLayer(LinearProgram program, Layer layer, Sum[] inputs, Interval[] ranges)
    {
        if (layer.Linear)
            return inputs;

        var outputs = new Sum[inputs.Length];
        for (var u = 0; u < inputs.Length; u++)
        {
            outputs[u] = isMonotone
                ? Activations.MonotoneBoundedRelu(program, inputs[u], ranges[u], layer.Ceiling(u))
                : Activations.BoundedRelu(program, inputs[u], ranges[u], layer.Ceiling(u));
        }

        return outputs;
    }

    /// <summary>For each layer, the range of each unit's input.</summary>
    private IEnumerable<Interval[]> InputRanges()
    {
        var byIntervals = NetworkBounds.Of(network, units);
        return settings.Tightening switch
        {
            V1.Tightening.None => byIntervals.Select(ranges => ranges.Select(WidenToBigM).ToArray()),
            V1.Tightening.Lp when !isMonotone => TightenByLp(byIntervals),
            _ => byIntervals,
        };
    }

    private Interval WidenToBigM(Interval range)
    {
        var reach = Math.Max(-range.Low, range.High);
        if (reach <= settings.BigM)
            return new(-settings.BigM, settings.BigM);

        throw new InputException(
            "settings.big_m",
            $"{settings.BigM} could cut off the optimum: a unit's input may reach {reach:G4}"
        );
    }

    /// <summary>
    /// Layer by layer, minimises and maximises each unit's input over the relaxation of the layers below.
    /// </summary>
    private Interval[][] TightenByLp(Interval[][] ranges)
    {
        using var relaxation = new LinearProgram(Backend.Glop, budget);
        Sum[] outputs = [.. units.Select(most => Sum.Of(relaxation.Integer(most)))];
        foreach (var (k, layer) in network.Layers.Index())
        {
            var inputs = Inputs(layer, outputs);

            // In the first layer, interval arithmetic is already exact.
            if (k > 0)
                ranges[k] = [.. inputs.Zip(ranges[k], (input, known) => Tighten(relaxation, input, known))];
            outputs = EncodeLayer(relaxation, layer, inputs, ranges[k]);
        }

        return ranges;
    }
}
