using Google.OrTools.LinearSolver;

namespace Ica.Solver.Mip;

/// <summary>One bidder's bundle in a program.</summary>
internal sealed class BundleVariables(LinearProgram program, int[] units, int bidder)
{
    /// <summary>The variable x_i_g is the number of units of good g that bidder i gets.</summary>
    public Variable[] Counts { get; } = [.. units.Select((most, g) => program.Integer(most, $"x_{bidder}_{g}"))];

    /// <summary>
    /// The binary [g][k] is 1 when the bidder has more than k units of good g. They join the program on first use.
    /// </summary>
    public Variable[][] HasMoreThan => field ??= [.. Enumerable.Range(0, units.Length).Select(InUnary)];

    public Bundle Solution() => Bundle.FromCounts([.. Counts.Select(count => (int)Math.Round(count.SolutionValue()))]);

    public void Respect(AllocationLimit limit)
    {
        var held = new Sum().AddEach(limit.Goods.Select(g => Counts[g]));
        program.AtMost(held, limit.MaxUnits);
    }

    /// <summary>For some good the bidder has fewer units than the bundle, or more.</summary>
    public void Exclude(Bundle bundle)
    {
        // With y = HasMoreThan and b = bundle[g]: fewer is 1 - y[g][b - 1], and more is y[g][b].
        var differences = new Sum(constant: bundle.Goods.Length);
        for (var g = 0; g < units.Length; g++)
        {
            var count = bundle[g];
            if (count > 0)
                differences.Add(HasMoreThan[g][count - 1], -1);
            if (count < units[g])
                differences.Add(HasMoreThan[g][count]);
        }

        program.AtLeast(differences, 1);
    }

    /// <summary>Binaries y that add up to the good's count, with y[k] &lt;= y[k - 1].</summary>
    private Variable[] InUnary(int good)
    {
        if (units[good] == 1)
            return [Counts[good]];

        Variable[] y = [.. Enumerable.Range(0, units[good]).Select(_ => program.Binary())];
        program.Exactly(Sum.Of(Counts[good], -1).AddEach(y), 0);
        for (var k = 1; k < y.Length; k++)
            program.AtMost(Sum.Of(y[k]).Add(y[k - 1], -1), 0);
        return y;
    }
}
