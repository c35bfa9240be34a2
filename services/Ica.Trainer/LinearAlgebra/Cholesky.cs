using System.Runtime.CompilerServices;
using static Ica.Trainer.LinearAlgebra.Rows;

namespace Ica.Trainer.LinearAlgebra;

/// <summary>The factor L of a positive definite matrix L L', in vector code and without allocation per use.</summary>
internal sealed class Cholesky(int size)
{
    private readonly double[] lower = new double[size * size];
    private double[]? inverseColumns;

    /// <summary>Factors the matrix plus a diagonal. False if that is not positive definite.</summary>
    /// <param name="matrix">Row after row. Only its lower triangle is read.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryFactor(ReadOnlySpan<double> matrix, ReadOnlySpan<double> diagonal, CancellationToken cancel)
    {
        // L[j, j] = sqrt(A[j, j] - sum over k < j of L[j, k]^2)
        // L[i, j] = (A[i, j] - sum over k < j of L[j, k] L[i, k]) / L[j, j]
        // Column by column, so that the entries of one column do not wait for each other.
        for (var j = 0; j < size; j++)
        {
            cancel.ThrowIfCancellationRequested();
            var known = Row(j)[..j];
            var pivot = matrix[j * size + j] + diagonal[j] - Dot(known, known);
            if (!(pivot > 0 && double.IsFinite(pivot)))
                return false;

            var root = Math.Sqrt(pivot);
            lower[j * size + j] = root;

            var reciprocal = 1 / root;
            for (var i = j + 1; i < size; i++)
                lower[i * size + j] = (matrix[i * size + j] - Dot(known, Row(i))) * reciprocal;
        }

        return true;
    }

    /// <summary>Replaces b by the solution x of L L' x = b.</summary>
    public void Solve(Span<double> b)
    {
        // Forwards: L y = b.
        for (var i = 0; i < size; i++)
            b[i] = (b[i] - Dot(b[..i], Row(i))) / Row(i)[i];

        // Backwards: L' x = y.
        for (var i = size - 1; i >= 0; i--)
        {
            b[i] /= Row(i)[i];
            AddScaled(b[..i], -b[i], Row(i));
        }
    }

    public double LogDeterminant() => 2 * Enumerable.Range(0, size).Sum(i => Math.Log(lower[i * size + i]));

    /// <summary>A draw from the normal distribution that has this covariance: L times standard normal draws.</summary>
    public double[] Sample(Rng rng)
    {
        var normals = new double[size];
        for (var i = 0; i < size; i++)
            normals[i] = rng.Normal();

        var draw = new double[size];
        for (var i = 0; i < size; i++)
            draw[i] = Dot(Row(i)[..(i + 1)], normals);
        return draw;
    }

    /// <summary>Writes the lower triangle of the matrix's inverse.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Invert(Span<double> inverse, CancellationToken cancel)
    {
        // With V the inverse of L: inverse[i, j] = sum over k >= i of V[k, i] V[k, j].
        var columns = InvertFactor(cancel);
        for (var i = 0; i < size; i++)
        {
            cancel.ThrowIfCancellationRequested();
            var column = columns.AsSpan(i * size + i, size - i);
            for (var j = 0; j <= i; j++)
                inverse[i * size + j] = Dot(column, columns.AsSpan(j * size + i));
        }
    }

    public double[] InverseDiagonal(CancellationToken cancel)
    {
        var columns = InvertFactor(cancel);
        var diagonal = new double[size];
        for (var i = 0; i < size; i++)
        {
            var column = columns.AsSpan(i * size + i, size - i);
            diagonal[i] = Dot(column, column);
        }

        return diagonal;
    }

    /// <summary>Row j of the result is column j of V, the inverse of L.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] InvertFactor(CancellationToken cancel)
    {
        inverseColumns ??= new double[size * size];
        var columns = inverseColumns;

        // V[i, i] = 1 / L[i, i], and V[i, j] = -V[i, i] * sum over j <= k < i of L[i, k] V[k, j].
        for (var i = 0; i < size; i++)
        {
            cancel.ThrowIfCancellationRequested();
            var reciprocal = 1 / Row(i)[i];
            columns[i * size + i] = reciprocal;
            for (var j = 0; j < i; j++)
                columns[j * size + i] = -reciprocal * Dot(Row(i)[j..i], columns.AsSpan(j * size + j));
        }

        return columns;
    }

    private ReadOnlySpan<double> Row(int i) => lower.AsSpan(i * size, size);
}
