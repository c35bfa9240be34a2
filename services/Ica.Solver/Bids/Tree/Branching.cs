using System.Runtime.CompilerServices;
using Ica.Solver.Bids.Packings;
using Ica.Solver.Bids.Simplex;

namespace Ica.Solver.Bids.Tree;

/// <summary>
/// Reliability branching (Achterberg, Koch and Martin 2005): a variable is tried out until its past effects on the
/// bound can stand in. Slacks count too, as whether a bidder wins at all often matters more than with which bid.
/// </summary>
internal sealed class Branching(Packing packing, DualSimplex simplex, Effort effort, int trialsToTrust)
{
    private const double Tolerance = 1e-5;
    private const double LeastFall = 1e-9;
    private const int PivotsPerTrial = 20;
    private const int MostTrialsWithoutGain = 6;

    private readonly History down = new(packing.VariableCount);
    private readonly History up = new(packing.VariableCount);
    private readonly int[] candidates = new int[packing.VariableCount];
    private readonly double[] keys = new double[packing.VariableCount];

    /// <summary>Makes falls comparable between packings whose costs are scaled differently.</summary>
    private readonly double unit = Math.Max(LeastFall, simplex.Objective);

    public void Record(Node node, double fall) => (node.IsUp ? up : down).Add(node.Variable, fall / node.Distance);

    /// <summary>What it has seen, by a key that a variable has in every packing of the market.</summary>
    public Dictionary<long, Fall> Falls()
    {
        var tried = Enumerable.Range(0, packing.VariableCount).Where(v => down.Counts[v] > 0 && up.Counts[v] > 0);
        return tried.ToDictionary(KeyOf, v => new Fall(down.Mean(v) / unit, up.Mean(v) / unit));
    }

    public void Learn(Dictionary<long, Fall> falls)
    {
        for (var v = 0; v < packing.VariableCount; v++)
        {
            if (!falls.TryGetValue(KeyOf(v), out var fall))
                continue;

            for (var trial = 0; trial < trialsToTrust; trial++)
            {
                down.Add(v, fall.Down * unit);
                up.Add(v, fall.Up * unit);
            }
        }
    }

    /// <summary>The child to search first. Null if every column is fixed.</summary>
    /// <param name="solved">A copy of the simplex method's vertex, which is there again afterwards.</param>
    public Node? Choose(Node? parent, Domain domain, Vertex solved, double cutoff)
    {
        var count = RankCandidates(domain, solved.Values);
        if (count == 0)
            return AnyFreeColumn(parent, domain);

        var objective = simplex.Objective;
        Node? best = null;
        var bestScore = double.NegativeInfinity;
        var trialsWithoutGain = 0;
        for (var k = 0; k < count && trialsWithoutGain < MostTrialsWithoutGain; k++)
        {
            var v = candidates[k];
            var isTrusted = Math.Min(down.Counts[v], up.Counts[v]) >= trialsToTrust;
            if (isTrusted && -keys[k] <= bestScore)
                break;

            var above = new Node(parent, v, solved.Values[v], IsUp: true);
            var below = above with { IsUp = false };
            var fallAbove = isTrusted ? up.Mean(v) * above.Distance : Try(above, domain, solved, objective, cutoff);
            var fallBelow = isTrusted ? down.Mean(v) * below.Distance : Try(below, domain, solved, objective, cutoff);
            var score = Score(fallAbove, fallBelow);
            trialsWithoutGain++;
            if (best is not null && score <= bestScore)
                continue;

            best = v < packing.ColumnCount || fallAbove < fallBelow ? above : below;
            bestScore = score;
            trialsWithoutGain = 0;
            if (!isTrusted && Math.Max(fallAbove, fallBelow) >= objective - cutoff)
                break;
        }

        return best;
    }

    private static double Score(double first, double second) =>
        Math.Max(first, LeastFall) * Math.Max(second, LeastFall);

    private long KeyOf(int v) =>
        v < packing.ColumnCount ? 2L * packing.Ids[v] : 2 * packing.Rows[v - packing.ColumnCount].Key + 1;

    private Node? AnyFreeColumn(Node? parent, Domain domain)
    {
        const double Half = 0.5;
        var free = Enumerable.Range(0, packing.ColumnCount).Where(domain.IsFree);
        var byValue = free.OrderByDescending(j => simplex.Vertex.Values[j]);
        return byValue.Select(j => new Node(parent, j, Half, IsUp: true)).FirstOrDefault();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int RankCandidates(Domain domain, double[] values)
    {
        var count = 0;
        for (var v = 0; v < values.Length; v++)
        {
            var isInside = values[v] > domain.Lower[v] && values[v] < domain.Upper[v];
            if (!isInside)
                continue;

            var fraction = values[v] - Math.Floor(values[v]);
            var isCut = v >= packing.ColumnCount && packing.Rows[v - packing.ColumnCount].Kind == RowKind.Cut;
            if (isCut || fraction is < Tolerance or > 1 - Tolerance)
                continue;

            keys[count] = -Score(down.Mean(v) * fraction, up.Mean(v) * (1 - fraction));
            candidates[count++] = v;
        }

        Array.Sort(keys, candidates, 0, count);
        effort.Add(2 * values.Length + 50 * count);
        return count;
    }

    private double Try(Node child, Domain domain, Vertex solved, double objective, double cutoff)
    {
        var narrowed = domain.Copy();
        child.Impose(narrowed);
        simplex.Solve(narrowed, cutoff, PivotsPerTrial);
        var fall = Math.Max(0, objective - Math.Max(simplex.Objective, cutoff));
        simplex.Vertex.CopyFrom(solved);
        Record(child, fall);
        return fall;
    }

    /// <summary>How far the bound fell per unit that each variable moved.</summary>
    private sealed class History(int variableCount)
    {
        private readonly double[] sums = new double[variableCount];
        private double sumOfAll = 1e-3;
        private long countOfAll = 1;

        public int[] Counts { get; } = new int[variableCount];

        public double Mean(int v) => Counts[v] > 0 ? sums[v] / Counts[v] : sumOfAll / countOfAll;

        public void Add(int v, double fall)
        {
            if (!(fall >= 0))
                return;

            sums[v] += fall;
            Counts[v]++;
            sumOfAll += fall;
            countOfAll++;
        }
    }
}

/// <summary>The share of the bound that is lost per unit that a variable moves.</summary>
internal sealed record Fall(double Down, double Up);
