using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Ica.Core.Models;

namespace Ica.Solver.Search.Walkers;

/// <summary>Keeps the gradient, so trying a change needs no pass over the goods.</summary>
internal sealed class QuadraticWalker(QuadraticForm form) : Walker
{
    private readonly double[][] hessian = HessianOf(form);
    private readonly double[] gradient = new double[form.Linear.Length];
    private double value;
    private double triedValue;

    private bool IsLinear => hessian.Length == 0;

    public override double Reset()
    {
        form.Linear.CopyTo(gradient, 0);
        value = 0;
        return value;
    }

    /// <summary>f(x + d) = f(x) + d · (gradient + hessian d / 2).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Try(ReadOnlySpan<Change> changes)
    {
        var sum = value;
        foreach (var change in changes)
        {
            var slope = gradient[change.Good];
            if (!IsLinear)
            {
                var curvatures = hessian[change.Good];
                foreach (var other in changes)
                    slope += 0.5 * other.Units * curvatures[other.Good];
            }

            sum += change.Units * slope;
        }

        triedValue = sum;
        return sum;
    }

    public override void Accept(ReadOnlySpan<Change> changes)
    {
        value = triedValue;
        if (IsLinear)
            return;

        // gradient += hessian d
        foreach (var change in changes)
            TensorPrimitives.MultiplyAdd(hessian[change.Good], (double)change.Units, gradient, gradient);
    }

    /// <summary>The second derivatives; empty for a linear form.</summary>
    private static double[][] HessianOf(QuadraticForm form)
    {
        if (form.Pairs.Length == 0)
            return [];

        var goods = form.Linear.Length;
        var rows = new double[goods][];
        for (var good = 0; good < goods; good++)
        {
            rows[good] = new double[goods];
            for (var other = 0; other < goods; other++)
                rows[good][other] = form.Pair(good, other);
            rows[good][good] *= 2;
        }

        return rows;
    }
}
