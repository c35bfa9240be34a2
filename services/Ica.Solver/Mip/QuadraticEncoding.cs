using Google.OrTools.LinearSolver;
using Ica.Core.Models;

namespace Ica.Solver.Mip;

/// <summary>
/// A quadratic form as linear constraints. Each count x is a sum of binaries, one per unit, so
///     x^2 = x + 2 (the products of two of its binaries),
/// and a product of two counts is the sum of the products of their binaries.
/// </summary>
internal static class QuadraticEncoding
{
    /// <summary>The form's value in money.</summary>
    public static Sum Encode(LinearProgram program, QuadraticForm form, BundleVariables bundle)
    {
        var value = new Sum();
        for (var g = 0; g < form.Linear.Length; g++)
            value.Add(bundle.Counts[g], form.Linear[g] + form.Pair(g, g));
        if (form.Pairs.Length == 0)
            return value;

        Unit[] units = [.. bundle.HasMoreThan.SelectMany((ofGood, g) => ofGood.Select(held => new Unit(g, held)))];
        for (var j = 0; j < units.Length; j++)
        {
            for (var k = j + 1; k < units.Length; k++)
            {
                var weight = PairWeight(form, units[j].Good, units[k].Good);
                if (weight != 0)
                    value.Add(Product(program, units[j].IsHeld, units[k].IsHeld, weight), weight);
            }
        }

        return value;
    }

    private static double PairWeight(QuadraticForm form, int good, int otherGood) =>
        form.Pair(good, otherGood) * (good == otherGood ? 2 : 1);

    /// <summary>
    /// The product of binaries a b becomes u in [0, 1]. A positive weight pushes u up against u &lt;= a and u &lt;= b;
    /// a negative one pushes it down against u &gt;= a + b - 1.
    /// </summary>
    private static Variable Product(LinearProgram program, Variable a, Variable b, double weight)
    {
        var u = program.Real(0, 1);
        if (weight < 0)
        {
            program.AtLeast(Sum.Of(u).Add(a, -1).Add(b, -1), -1);
        }
        else
        {
            program.AtMost(Sum.Of(u).Add(a, -1), 0);
            program.AtMost(Sum.Of(u).Add(b, -1), 0);
        }

        return u;
    }

    private readonly record struct Unit(int Good, Variable IsHeld);
}
