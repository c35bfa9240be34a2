using System.Numerics.Tensors;

namespace Ica.Trainer;

/// <summary>The factor L of a positive definite matrix L L', in vector code and without allocation per use.</summary>
internal sealed class Cholesky(int size)
{
    private readonly double[] lower = new double[size * size];

    /// <summary>Factors the matrix (row after row; only its lower triangle is read) plus a diagonal. False if that is not positive definite.</summary>
    public bool TryFactor(ReadOnlySpan<double> matrix, ReadOnlySpan<double> diagonal, CancellationToken cancel)
    {
        for (var i = 0; i < size; i++)
        {
            cancel.ThrowIfCancellationRequested();
            var row = lower.AsSpan(i * size, size);
            for (var j = 0; j < i; j++) row[j] = (matrix[i * size + j] - TensorPrimitives.Dot<double>(row[..j], Row(j)[..j])) / Row(j)[j];
            var pivot = matrix[i * size + i] + diagonal[i] - TensorPrimitives.SumOfSquares<double>(row[..i]);
            if (!(pivot > 0 && double.IsFinite(pivot))) return false;
            row[i] = Math.Sqrt(pivot);
        }

        return true;
    }

    /// <summary>Replaces b by the solution x of L L' x = b.</summary>
    public void Solve(Span<double> b)
    {
        for (var i = 0; i < size; i++) b[i] = (b[i] - TensorPrimitives.Dot<double>(Row(i)[..i], b[..i])) / Row(i)[i];
        for (var i = size - 1; i >= 0; i--) TensorPrimitives.MultiplyAdd(Row(i)[..i], -(b[i] /= Row(i)[i]), b[..i], b[..i]);
    }

    private ReadOnlySpan<double> Row(int i) => lower.AsSpan(i * size, size);
}
