using System.Runtime.CompilerServices;

namespace Ica.Core.Numerics;

/// <summary>The one matrix product behind training and value tables, for matrices that fit in the first-level cache.</summary>
internal static unsafe class MatrixProduct
{
    /// <summary>Rows are computed in blocks of this many, so both A and C must have room for whole blocks.</summary>
    public const int RowBlock = 4;

    /// <summary>
    /// C = A B, where A[r, k] is at a[r * rowStep + k * depthStep], and B and C have rows of
    /// <paramref name="columns"/> floats, a multiple of the vector width.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Multiply<T>(
        float* a,
        nint rowStep,
        nint depthStep,
        float* b,
        float* c,
        int rows,
        int depth,
        nint columns
    )
        where T : struct, ILanes<T>
    {
        nint j = 0;

        // Eight independent sums hide the latency of a fused multiply-add, and fit AVX2's sixteen registers.
        for (; j + 2 * T.Count <= columns; j += 2 * T.Count)
        {
            for (nint r = 0; r < rows; r += RowBlock)
            {
                T c00 = default,
                    c01 = default,
                    c10 = default,
                    c11 = default,
                    c20 = default,
                    c21 = default,
                    c30 = default,
                    c31 = default;
                float* x = a + r * rowStep,
                    y = b + j;
                for (var k = 0; k < depth; k++, x += depthStep, y += columns)
                {
                    T b0 = T.Load(y),
                        b1 = T.Load(y + T.Count),
                        s = T.Of(x[0]);
                    c00 = T.MultiplyAdd(s, b0, c00);
                    c01 = T.MultiplyAdd(s, b1, c01);
                    s = T.Of(x[rowStep]);
                    c10 = T.MultiplyAdd(s, b0, c10);
                    c11 = T.MultiplyAdd(s, b1, c11);
                    s = T.Of(x[2 * rowStep]);
                    c20 = T.MultiplyAdd(s, b0, c20);
                    c21 = T.MultiplyAdd(s, b1, c21);
                    s = T.Of(x[3 * rowStep]);
                    c30 = T.MultiplyAdd(s, b0, c30);
                    c31 = T.MultiplyAdd(s, b1, c31);
                }

                Store(c + r * columns + j, columns, c00, c10, c20, c30);
                Store(c + r * columns + j + T.Count, columns, c01, c11, c21, c31);
            }
        }

        if (j < columns)
            MultiplyOneVector<T>(a, rowStep, depthStep, b + j, c + j, rows, depth, columns);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void MultiplyOneVector<T>(
        float* a,
        nint rowStep,
        nint depthStep,
        float* b,
        float* c,
        int rows,
        int depth,
        nint columns
    )
        where T : struct, ILanes<T>
    {
        for (nint r = 0; r < rows; r += 2 * RowBlock)
        {
            // With one block left it is computed twice, which costs no more than waiting for the latency.
            nint second = r + RowBlock < rows ? RowBlock : 0;
            T c0 = default,
                c1 = default,
                c2 = default,
                c3 = default,
                c4 = default,
                c5 = default,
                c6 = default,
                c7 = default;
            float* x = a + r * rowStep,
                w = x + second * rowStep,
                y = b;
            for (var k = 0; k < depth; k++, x += depthStep, w += depthStep, y += columns)
            {
                var row = T.Load(y);
                c0 = T.MultiplyAdd(T.Of(x[0]), row, c0);
                c1 = T.MultiplyAdd(T.Of(x[rowStep]), row, c1);
                c2 = T.MultiplyAdd(T.Of(x[2 * rowStep]), row, c2);
                c3 = T.MultiplyAdd(T.Of(x[3 * rowStep]), row, c3);
                c4 = T.MultiplyAdd(T.Of(w[0]), row, c4);
                c5 = T.MultiplyAdd(T.Of(w[rowStep]), row, c5);
                c6 = T.MultiplyAdd(T.Of(w[2 * rowStep]), row, c6);
                c7 = T.MultiplyAdd(T.Of(w[3 * rowStep]), row, c7);
            }

            Store(c + r * columns, columns, c0, c1, c2, c3);
            Store(c + (r + second) * columns, columns, c4, c5, c6, c7);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store<T>(float* to, nint step, T row0, T row1, T row2, T row3)
        where T : struct, ILanes<T>
    {
        row0.Store(to);
        row1.Store(to + step);
        row2.Store(to + 2 * step);
        row3.Store(to + 3 * step);
    }
}
