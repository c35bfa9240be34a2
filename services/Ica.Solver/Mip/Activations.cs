using Ica.Solver.Bounds;

namespace Ica.Solver.Mip;

/// <summary>One unit of a network as linear constraints. Its input is o, its output z and its cutoff t.</summary>
internal static class Activations
{
    /// <summary>z = min(t, max(0, o)) = max(0, o) - max(0, o - t).</summary>
    public static Sum BoundedRelu(LinearProgram program, Sum input, Interval range, double cutoff)
    {
        var output = Relu(program, input, range);
        if (cutoff >= range.High)
            return output;

        var aboveCutoff = new Sum(-cutoff).Add(input);
        var rangeAboveCutoff = new Interval(range.Low - cutoff, range.High - cutoff);
        return output.Add(Relu(program, aboveCutoff, rangeAboveCutoff), -1);
    }

    /// <summary>
    /// In a monotone network the objective rises with every unit, so upper limits suffice for z = min(t, max(0, o))
    /// with o in [l, u]:
    ///     0 &lt;= z &lt;= min(t, u) a,   z &lt;= o - l (1 - a),   a binary.
    /// Where l &gt;= 0 the binary is 1.
    /// </summary>
    public static Sum MonotoneBoundedRelu(LinearProgram program, Sum input, Interval range, double cutoff)
    {
        if (range.High <= 0)
            return new(constant: 0);
        if (range.Low >= cutoff)
            return new(constant: cutoff);

        var highestOutput = Math.Min(cutoff, range.High);
        var output = program.Real(0, highestOutput);
        var excess = Sum.Of(output).Add(input, -1);
        if (range.Low < 0)
        {
            var isActive = program.Binary();
            program.AtMost(Sum.Of(output).Add(isActive, -highestOutput), 0);
            excess.Add(isActive, -range.Low);
        }

        program.AtMost(excess, Math.Max(0, -range.Low));
        return Sum.Of(output);
    }

    /// <summary>
    /// z = max(0, o) for o in [-S, U], with a slack s and a binary y:
    ///     z - s = o,   0 &lt;= z &lt;= U y,   0 &lt;= s &lt;= S (1 - y).
    /// A unit that is never active (U = 0) or always active (S = 0) needs no binary.
    /// </summary>
    private static Sum Relu(LinearProgram program, Sum input, Interval range)
    {
        if (range.High <= 0)
            return new(constant: 0);

        var output = program.Real(0, range.High);
        var balance = Sum.Of(output).Add(input, -1);
        if (range.Low < 0)
        {
            var mostSlack = -range.Low;
            var slack = program.Real(0, mostSlack);
            var isActive = program.Binary();
            balance.Add(slack, -1);
            program.AtMost(Sum.Of(output).Add(isActive, -range.High), 0);
            program.AtMost(Sum.Of(slack).Add(isActive, mostSlack), mostSlack);
        }

        program.Exactly(balance, 0);
        return Sum.Of(output);
    }
}
