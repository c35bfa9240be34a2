using System.Runtime.CompilerServices;
using static Ica.Trainer.Rows;

namespace Ica.Trainer;

/// <summary>The factor L of a positive definite matrix L L', in vector code and without allocation per use.</summary>
internal sealed class Cholesky(int size)
{
    private readonly double[] lower = new double[size * size];
    private double[]? scratch;

    /// <summary>Factors the matrix (row after row; only its lower triangle is read) plus a diagonal. False if that is not positive definite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryFactor(ReadOnlySpan<double> matrix, ReadOnlySpan<double> diagonal, CancellationToken cancel)
    {
        // Column by column, so that the entries of one column do not wait for each other.
        for (var j = 0; j < size; j++)
        {
            cancel.ThrowIfCancellationRequested();
            var known = Row(j)[..j];
            var pivot = matrix[j * size + j] + diagonal[j] - Dot(known, known);
            if (!(pivot > 0 && double.IsFinite(pivot)))
                return false;
            var reciprocal = 1 / (lower[j * size + j] = Math.Sqrt(pivot));
            for (var i = j + 1; i < size; i++)
                lower[i * size + j] = (matrix[i * size + j] - Dot(known, Row(i))) * reciprocal;
        }

        return true;
    }

    /// <summary>Replaces b by the solution x of L L' x = b.</summary>
    public void Solve(Span<double> b)
    {
        for (var i = 0; i < size; i++)
            b[i] = (b[i] - Dot(b[..i], Row(i))) / Row(i)[i];
        for (var i = size - 1; i >= 0; i--)
            AddScaled(b[..i], -(b[i] /= Row(i)[i]), Row(i));
    }

    public double LogDeterminant() => 2 * Enumerable.Range(0, size).Sum(i => Math.Log(lower[i * size + i]));

    /// <summary>A draw from the normal distribution that has this covariance.</summary>
    public double[] Sample(Rng rng)
    {
        double[] normals = [.. Enumerable.Range(0, size).Select(_ => rng.Normal())];
        return [.. Enumerable.Range(0, size).Select(i => Dot(Row(i)[..(i + 1)], normals))];
    }

    /// <summary>Writes the lower triangle of the matrix's inverse.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Invert(Span<double> inverse, CancellationToken cancel)
    {
        var columns = InverseColumns(cancel);
        for (var i = 0; i < size; i++)
        {
            cancel.ThrowIfCancellationRequested();
            for (var j = 0; j <= i; j++)
                inverse[i * size + j] = Dot(columns.AsSpan(i * size + i, size - i), columns.AsSpan(j * size + i));
        }
    }

    public double[] InverseDiagonal(CancellationToken cancel)
    {
        var columns = InverseColumns(cancel);
        return
        [
            .. Enumerable
                .Range(0, size)
                .Select(i => Dot(columns.AsSpan(i * size + i, size - i), columns.AsSpan(i * size + i))),
        ];
    }

    /// <summary>Row j of the result is column j of the inverse of L.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] InverseColumns(CancellationToken cancel)
    {
        var columns = scratch ??= new double[size * size];
        for (var i = 0; i < size; i++)
        {
            cancel.ThrowIfCancellationRequested();
            var reciprocal = columns[i * size + i] = 1 / Row(i)[i];
            for (var j = 0; j < i; j++)
                columns[j * size + i] = -reciprocal * Dot(Row(i)[j..i], columns.AsSpan(j * size + j));
        }

        return columns;
    }

    private ReadOnlySpan<double> Row(int i) => lower.AsSpan(i * size, size);
}
