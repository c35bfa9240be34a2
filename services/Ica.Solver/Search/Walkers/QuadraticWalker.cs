using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Ica.Core.Models;

namespace Ica.Solver.Search;

/// <summary>Keeps the gradient, so trying a change needs no pass over the goods.</summary>
internal sealed class QuadraticWalker(QuadraticForm form) : Walker
{
    private readonly double[][] hessian =
        form.Pairs.Length == 0
            ? []
            :
            [
                .. form.Linear.Select(
                    (_, j) => form.Linear.Select((_, l) => form.Pair(j, l) * (j == l ? 2 : 1)).ToArray()
                ),
            ];
    private readonly double[] gradient = new double[form.Linear.Length];
    private double value;
    private double triedValue;

    public override double Reset()
    {
        form.Linear.CopyTo(gradient, 0);
        return value = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Try(ReadOnlySpan<Change> changes)
    {
        var sum = value;
        foreach (var change in changes)
        {
            var slope = gradient[change.Good];
            if (hessian.Length > 0)
            {
                var row = hessian[change.Good];
                foreach (var other in changes)
                    slope += 0.5 * other.Units * row[other.Good];
            }

            sum += change.Units * slope;
        }

        return triedValue = sum;
    }

    public override void Accept(ReadOnlySpan<Change> changes)
    {
        value = triedValue;
        foreach (var change in hessian.Length > 0 ? changes : [])
            TensorPrimitives.MultiplyAdd(hessian[change.Good], (double)change.Units, gradient, gradient);
    }
}
