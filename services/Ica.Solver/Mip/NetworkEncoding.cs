using Google.OrTools.LinearSolver;
using Ica.Core.Models;
using Ica.Solver.Bounds;
using static Google.OrTools.LinearSolver.Solver;

namespace Ica.Solver.Mip;

/// <summary>A network as linear constraints (Weissteiner and Seuken 2020; for monotone networks, Weissteiner, Heiss, Siems and Seuken 2022).</summary>
internal sealed class NetworkEncoding(Network network, int[] units, V1.SolverSettings settings, Budget budget)
{
    private readonly bool monotone = network.IsMonotone;

    /// <summary>The network's value in money, given variables for the counts.</summary>
    public Sum Encode(LinearProgram program, Variable[] counts)
    {
        var bounds =
            settings.Tightening == V1.Tightening.Lp && !monotone ? Tightened() : NetworkBounds.Of(network, units);
        Sum[] z = [.. counts.Select(x => Sum.Of(x))];
        foreach (var (layer, ranges) in network.Layers.Zip(bounds))
            z = EncodeLayer(
                program,
                layer,
                Inputs(layer, z),
                settings.Tightening == V1.Tightening.None ? [.. ranges.Select(Loosen)] : ranges
            );
        return new Sum().Add(z[0], network.Scale);
    }

    private static Sum[] Inputs(Layer layer, Sum[] below) =>
        [
            .. layer.Biases.Select(
                (bias, u) =>
                {
                    var sum = new Sum(bias);
                    for (var i = 0; i < below.Length; i++)
                        sum.Add(below[i], Math.Abs(layer.Row(u)[i]) <= 1e-12 ? 0 : layer.Row(u)[i]);
                    return sum;
                }
            ),
        ];

    /// <summary>
    /// z = max(0, o) for o in [-S, U], with a slack s and a binary y:
    ///     z - s = o,   0 &lt;= z &lt;= U y,   0 &lt;= s &lt;= S (1 - y).
    /// A unit that is never active (U = 0) or always active (S = 0) needs no binary.
    /// </summary>
    private static Sum Relu(LinearProgram program, Sum o, Interval range)
    {
        if (range.High <= 0)
            return new();
        var z = program.Real(0, range.High);
        var balance = Sum.Of(z).Add(o, -1);
        if (range.Low < 0)
        {
            var (s, y) = (program.Real(0, -range.Low), program.Integer(1));
            balance.Add(s, -1);
            program.AtMost(Sum.Of(z).Add(y, -range.High), 0);
            program.AtMost(Sum.Of(s).Add(y, -range.Low), -range.Low);
        }

        program.Constrain(balance, 0, 0);
        return Sum.Of(z);
    }

    /// <summary>
    /// In a monotone network the objective rises with every unit, so upper limits suffice for z = min(t, max(0, o)) with o in [l, u]:
    ///     0 &lt;= z &lt;= min(t, u) a,   z &lt;= o - l (1 - a),   a binary.
    /// Where l &gt;= 0 the binary is 1.
    /// </summary>
    private static Sum MonotoneUnit(LinearProgram program, Sum o, Interval range, double cutoff)
    {
        if (range.High <= 0 || range.Low >= cutoff)
            return new(range.High <= 0 ? 0 : cutoff);
        var top = Math.Min(cutoff, range.High);
        var z = program.Real(0, top);
        var excess = Sum.Of(z).Add(o, -1);
        if (range.Low < 0)
        {
            var active = program.Integer(1);
            program.AtMost(Sum.Of(z).Add(active, -top), 0);
            excess.Add(active, -range.Low);
        }

        program.AtMost(excess, Math.Max(0, -range.Low));
        return Sum.Of(z);
    }

    private Sum[] EncodeLayer(LinearProgram program, Layer layer, Sum[] inputs, Interval[] ranges) =>
        layer.Linear
            ? inputs
            :
            [
                .. inputs.Select(
                    (o, u) =>
                    {
                        double cutoff = layer.Ceiling(u);
                        if (monotone)
                            return MonotoneUnit(program, o, ranges[u], cutoff);

                        // min(t, max(0, o)) = max(0, o) - max(0, o - t).
                        var z = Relu(program, o, ranges[u]);
                        return cutoff >= ranges[u].High
                            ? z
                            : z.Add(
                                Relu(
                                    program,
                                    new Sum(-cutoff).Add(o),
                                    new(ranges[u].Low - cutoff, ranges[u].High - cutoff)
                                ),
                                -1
                            );
                    }
                ),
            ];

    private Interval Loosen(Interval range) =>
        Math.Max(-range.Low, range.High) <= settings.BigM
            ? new(-settings.BigM, settings.BigM)
            : throw new InputException(
                "settings.big_m",
                $"{settings.BigM} could cut off the optimum: a unit's input may reach {Math.Max(-range.Low, range.High):G4}"
            );

    /// <summary>Layer by layer, minimises and maximises each unit's input over the relaxation of the layers below.</summary>
    private Interval[][] Tightened()
    {
        using var relaxation = new LinearProgram(Backend.Glop, budget);
        var bounds = NetworkBounds.Of(network, units);
        Sum[] z = [.. units.Select(most => Sum.Of(relaxation.Integer(most)))];
        foreach (var (k, layer) in network.Layers.Index())
        {
            var inputs = Inputs(layer, z);
            for (var u = 0; u < inputs.Length && k > 0; u++)
                bounds[k][u] = new(
                    Math.Max(bounds[k][u].Low, -Highest(new Sum().Add(inputs[u], -1))),
                    Math.Min(bounds[k][u].High, Highest(inputs[u]))
                );
            z = EncodeLayer(relaxation, layer, inputs, bounds[k]);
        }

        return bounds;

        double Highest(Sum sum)
        {
            relaxation.Maximise(sum);
            return relaxation.Solve() == ResultStatus.OPTIMAL
                ? relaxation.Value + 1e-5 * (1 + Math.Abs(relaxation.Value))
                : double.PositiveInfinity;
        }
    }
}
