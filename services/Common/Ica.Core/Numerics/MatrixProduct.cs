using System.Runtime.CompilerServices;

namespace Ica.Core.Numerics;

/// <summary>The matrix product behind training and value tables, for matrices that fit the first-level cache.</summary>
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
        nint column = 0;
        for (; column + 2 * T.Count <= columns; column += 2 * T.Count)
        {
            for (nint row = 0; row < rows; row += RowBlock)
            {
                var blockOfC = c + row * columns + column;
                MultiplyBlock<T>(a + row * rowStep, rowStep, depthStep, b + column, blockOfC, depth, columns);
            }
        }

        if (column < columns)
            MultiplyLastVector<T>(a, rowStep, depthStep, b + column, c + column, rows, depth, columns);
    }

    /// <summary>
    /// C[r, j] = the sum over k of A[r, k] B[k, j], for one block of rows and two vectors of columns. These eight
    /// independent sums hide the latency of a fused multiply-add, and fit AVX2's sixteen registers.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void MultiplyBlock<T>(
        float* a,
        nint rowStep,
        nint depthStep,
        float* b,
        float* c,
        int depth,
        nint columns
    )
        where T : struct, ILanes<T>
    {
        T left0 = default;
        T right0 = default;
        T left1 = default;
        T right1 = default;
        T left2 = default;
        T right2 = default;
        T left3 = default;
        T right3 = default;

        for (var k = 0; k < depth; k++)
        {
            var leftOfB = T.Load(b);
            var rightOfB = T.Load(b + T.Count);

            var a0 = T.Of(a[0]);
            left0 = T.MultiplyAdd(a0, leftOfB, left0);
            right0 = T.MultiplyAdd(a0, rightOfB, right0);
            var a1 = T.Of(a[rowStep]);
            left1 = T.MultiplyAdd(a1, leftOfB, left1);
            right1 = T.MultiplyAdd(a1, rightOfB, right1);
            var a2 = T.Of(a[2 * rowStep]);
            left2 = T.MultiplyAdd(a2, leftOfB, left2);
            right2 = T.MultiplyAdd(a2, rightOfB, right2);
            var a3 = T.Of(a[3 * rowStep]);
            left3 = T.MultiplyAdd(a3, leftOfB, left3);
            right3 = T.MultiplyAdd(a3, rightOfB, right3);

            a += depthStep;
            b += columns;
        }

        StoreBlock(c, columns, left0, left1, left2, left3);
        StoreBlock(c + T.Count, columns, right0, right1, right2, right3);
    }

    /// <summary>The same for one vector of columns, where two blocks of rows make the eight sums.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void MultiplyLastVector<T>(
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
        for (nint upperRow = 0; upperRow < rows; upperRow += 2 * RowBlock)
        {
            // With one block left it is computed twice, which costs no more than waiting for the latency.
            var lowerRow = upperRow + RowBlock < rows ? upperRow + RowBlock : upperRow;
            T upper0 = default;
            T upper1 = default;
            T upper2 = default;
            T upper3 = default;
            T lower0 = default;
            T lower1 = default;
            T lower2 = default;
            T lower3 = default;

            var upperOfA = a + upperRow * rowStep;
            var lowerOfA = a + lowerRow * rowStep;
            var rowOfB = b;
            for (var k = 0; k < depth; k++)
            {
                var ofB = T.Load(rowOfB);
                upper0 = T.MultiplyAdd(T.Of(upperOfA[0]), ofB, upper0);
                upper1 = T.MultiplyAdd(T.Of(upperOfA[rowStep]), ofB, upper1);
                upper2 = T.MultiplyAdd(T.Of(upperOfA[2 * rowStep]), ofB, upper2);
                upper3 = T.MultiplyAdd(T.Of(upperOfA[3 * rowStep]), ofB, upper3);
                lower0 = T.MultiplyAdd(T.Of(lowerOfA[0]), ofB, lower0);
                lower1 = T.MultiplyAdd(T.Of(lowerOfA[rowStep]), ofB, lower1);
                lower2 = T.MultiplyAdd(T.Of(lowerOfA[2 * rowStep]), ofB, lower2);
                lower3 = T.MultiplyAdd(T.Of(lowerOfA[3 * rowStep]), ofB, lower3);

                upperOfA += depthStep;
                lowerOfA += depthStep;
                rowOfB += columns;
            }

            StoreBlock(c + upperRow * columns, columns, upper0, upper1, upper2, upper3);
            StoreBlock(c + lowerRow * columns, columns, lower0, lower1, lower2, lower3);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void StoreBlock<T>(float* to, nint step, T row0, T row1, T row2, T row3)
        where T : struct, ILanes<T>
    {
        row0.Store(to);
        row1.Store(to + step);
        row2.Store(to + 2 * step);
        row3.Store(to + 3 * step);
    }
}
