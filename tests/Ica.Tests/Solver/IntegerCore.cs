using System.Numerics;

namespace Ica.Tests.Solver;

/// <summary>
/// VCG-nearest by trying every face of the core, in whole numbers. A point says what each winner keeps of its bid, and
/// a set of winners is a mask.
/// </summary>
internal sealed class IntegerCore
{
    /// <summary>A multiple of every determinant that four winners can give, so that all points are whole.</summary>
    public static readonly BigInteger Scale = Enumerable.Range(1, 32).Aggregate(BigInteger.One, (all, n) => all * n);

    private readonly int winners;
    private readonly Face[] faces;

    /// <param name="addedBy">By how much the best total falls without a set of winners.</param>
    public IntegerCore(int winners, Func<int, BigInteger> addedBy)
    {
        this.winners = winners;
        var keepAtMost = Enumerable.Range(1, Everyone).Select(set => new Face(Row(set, 1), Scale * addedBy(set)));
        var keepAtLeastZero = Enumerable.Range(0, winners).Select(k => new Face(Row(1 << k, -1), 0));
        faces = [.. keepAtMost, .. keepAtLeastZero];
        AtVcg = [.. Enumerable.Range(0, winners).Select(k => Scale * addedBy(1 << k))];
    }

    public BigInteger[] AtVcg { get; }

    private int Everyone => (1 << winners) - 1;

    public BigInteger[] AtVcgNearest()
    {
        if (IsInCore(AtVcg))
            return AtVcg;

        var ones = Row(Everyone, 1);
        var corners = Choices(winners, first: 0).Select(NearestOn).Where(IsInCore);
        var leastRevenue = new Face(ones, corners.Max(corner => Dot(ones, corner)));

        var otherFaces = Enumerable.Range(0, winners).SelectMany(count => Choices(count, first: 0));
        var candidates = otherFaces.Select(others => NearestOn([leastRevenue, .. others])).Where(IsInCore);
        return candidates.MinBy(SquaredDistanceToVcg);
    }

    private static BigInteger Dot(BigInteger[] left, BigInteger[] right) =>
        left.Zip(right, BigInteger.Multiply).Aggregate(BigInteger.Add);

    private static BigInteger Determinant(BigInteger[][] rows)
    {
        if (rows.Length == 1)
            return rows[0][0];

        var sum = BigInteger.Zero;
        for (var column = 0; column < rows.Length; column++)
        {
            BigInteger[][] minor = [.. rows[1..].Select(row => row[..column].Concat(row[(column + 1)..]).ToArray())];
            sum += (column % 2 == 0 ? 1 : -1) * rows[0][column] * Determinant(minor);
        }

        return sum;
    }

    private BigInteger[] Row(int set, int sign) => [.. Enumerable.Range(0, winners).Select(k => sign * (set >> k & 1))];

    private bool IsInCore(BigInteger[] point) =>
        point is not null && faces.All(face => Dot(face.Normal, point) <= face.Most);

    private BigInteger SquaredDistanceToVcg(BigInteger[] point)
    {
        BigInteger[] difference = [.. point.Zip(AtVcg, BigInteger.Subtract)];
        return Dot(difference, difference);
    }

    private IEnumerable<Face[]> Choices(int count, int first)
    {
        if (count == 0)
            return
            [
                [],
            ];

        var heads = Enumerable.Range(first, faces.Length - first);
        return heads.SelectMany(head =>
            Choices(count - 1, head + 1).Select(tail => tail.Prepend(faces[head]).ToArray())
        );
    }

    /// <summary>The point nearest to VCG on all these faces, by Cramer's rule. Null if they are dependent.</summary>
    private BigInteger[] NearestOn(Face[] chosen)
    {
        BigInteger[][] gram = [.. chosen.Select(a => chosen.Select(b => Dot(a.Normal, b.Normal)).ToArray())];
        var determinant = Determinant(gram);
        if (determinant.IsZero)
            return null;

        BigInteger[] gaps = [.. chosen.Select(face => face.Most - Dot(face.Normal, AtVcg))];
        var point = AtVcg;
        foreach (var (k, face) in chosen.Index())
        {
            var multiple = Determinant([.. gram[..k], gaps, .. gram[(k + 1)..]]) / determinant;
            point = [.. point.Zip(face.Normal, (coordinate, weight) => coordinate + multiple * weight)];
        }

        return point;
    }

    private sealed record Face(BigInteger[] Normal, BigInteger Most);
}
