using Google.OrTools.LinearSolver;
using Ica.Core.Models;

namespace Ica.Solver.Mip;

/// <summary>Winner determination as a MIP. The variable x_i_g is the number of units of good g that bidder i gets.</summary>
internal sealed class AllocationMip : IDisposable
{
    private const int MostVariables = 200_000;

    private readonly Market market;
    private readonly Problem problem;
    private readonly Dictionary<int, Variable[]> counts = [];
    private readonly Dictionary<int, Variable[][]> steps = [];

    public AllocationMip(Market market, Problem problem, Backend backend, Budget budget, bool inMoney = false)
    {
        (this.market, this.problem, Program) = (market, problem, new(backend, budget));
        try
        {
            Sum[] supply = [.. market.Catalogue.Goods.Select(_ => new Sum())];
            var objective = new Sum();
            if (!market.HasBids)
                Require.AtMost(
                    (long)problem.Economy.Length * market.Catalogue.Count,
                    MostVariables,
                    "settings.method",
                    "MIP variables"
                );
            foreach (var i in problem.Economy)
                objective.Add(market.HasBids ? EncodeBids(i, supply) : EncodeModel(i, supply, budget));
            for (var g = 0; g < supply.Length; g++)
                Program.AtMost(supply[g], market.Catalogue.Units[g]);

            // SCIP overruns its limits on large coefficients, and MRVM's values reach 1e10.
            Unit = inMoney ? 1 : objective.Terms.Select(term => Math.Abs(term.Weight)).DefaultIfEmpty(1).Max();
            Program.Maximise(new Sum().Add(objective, 1 / Unit));
        }
        catch
        {
            Program.Dispose();
            throw;
        }
    }

    public LinearProgram Program { get; }

    /// <summary>Money per unit of the program's objective.</summary>
    public double Unit { get; }

    public void Hint(Bundle[] bundles) =>
        Program.Hint([.. problem.Economy.SelectMany(i => counts[i].Select((x, g) => (x, (double)bundles[i][g])))]);

    public Bundle[] Allocation() =>
        market.Allocation(
            problem,
            problem.Economy.Select(i =>
                Bundle.FromCounts([.. counts[i].Select(x => (int)Math.Round(x.SolutionValue()))])
            )
        );

    public void Dispose() => Program.Dispose();

    /// <summary>One binary bid_i_k per bid, of which at most one is 1.</summary>
    private Sum EncodeBids(int i, Sum[] supply)
    {
        var (value, chosen) = (new Sum(), new Sum());
        foreach (
            var (k, bid) in ((XorBids)market.Bidders[i].Model)
                .Bids.Index()
                .Where(entry => market.Bidders[i].Limits.Allow(entry.Item.Bundle))
        )
        {
            var wins = Program.Integer(1, $"bid_{i}_{k}");
            chosen.Add(wins);
            value.Add(wins, bid.Value - bid.Bundle.Cost(market.Catalogue.ReservePrices));
            foreach (var (good, count) in bid.Bundle.Lots)
                supply[good].Add(wins, count);
        }

        Program.AtMost(chosen, 1);
        return value;
    }

    private Sum EncodeModel(int i, Sum[] supply, Budget budget)
    {
        var (bidder, units) = (market.Bidders[i], market.Catalogue.Units);
        var x = counts[i] = [.. units.Select((most, g) => Program.Integer(most, $"x_{i}_{g}"))];
        foreach (var limit in bidder.Limits)
            Program.AtMost(limit.Goods.Aggregate(new Sum(), (held, g) => held.Add(x[g])), limit.MaxUnits);
        foreach (var bundle in problem.Excluded[i])
            Exclude(Steps(i), bundle);

        var value = bidder.Model switch
        {
            Network network => new NetworkEncoding(network, units, market.Settings, budget).Encode(Program, x),
            QuadraticForm form => EncodeQuadratic(form, i),
            _ => throw new InputException(
                $"bidders[{i}].model",
                "a MIP takes networks, quadratic forms and XOR bids; use the table or search method"
            ),
        };
        for (var g = 0; g < x.Length; g++)
        {
            supply[g].Add(x[g]);
            value.Add(x[g], -market.Catalogue.ReservePrices[g]);
        }

        return value;
    }

    /// <summary>Binaries y[g][k] = 1 when the bidder has more than k units of good g.</summary>
    private Variable[][] Steps(int i) =>
        steps.TryGetValue(i, out var known)
            ? known
            : steps[i] = [
                .. counts[i]
                    .Select(
                        (x, g) =>
                        {
                            if (market.Catalogue.Units[g] == 1)
                                return [x];
                            Variable[] y =
                            [
                                .. Enumerable.Range(0, market.Catalogue.Units[g]).Select(_ => Program.Integer(1)),
                            ];
                            Program.Constrain(y.Aggregate(Sum.Of(x, -1), (sum, step) => sum.Add(step)), 0, 0);
                            for (var k = 1; k < y.Length; k++)
                                Program.AtMost(Sum.Of(y[k]).Add(y[k - 1], -1), 0);
                            return y;
                        }
                    ),
            ];

    /// <summary>For some good the bidder has fewer units than the bundle, or more.</summary>
    private void Exclude(Variable[][] y, Bundle bundle)
    {
        var differences = new Sum(bundle.Goods.Length);
        for (var g = 0; g < y.Length; g++)
        {
            if (bundle[g] > 0)
                differences.Add(y[g][bundle[g] - 1], -1);
            if (bundle[g] < y[g].Length)
                differences.Add(y[g][bundle[g]]);
        }

        Program.AtLeast(differences, 1);
    }

    /// <summary>
    /// Each product of binaries a b becomes u in [0, 1]. A positive coefficient pushes u up against u &lt;= a and u &lt;= b;
    /// a negative one pushes it down against u &gt;= a + b - 1.
    /// </summary>
    private Sum EncodeQuadratic(QuadraticForm form, int i)
    {
        var value = new Sum();
        for (var g = 0; g < form.Linear.Length; g++)
            value.Add(counts[i][g], form.Linear[g] + form.Pair(g, g));
        if (form.Pairs.Length == 0)
            return value;

        (int Good, Variable Held)[] units = [.. Steps(i).SelectMany((y, g) => y.Select(step => (g, step)))];
        Require.AtMost(
            (long)problem.Economy.Length * units.Length * units.Length / 2,
            MostVariables,
            "settings.method",
            "MIP variables"
        );
        for (var j = 0; j < units.Length; j++)
        {
            for (var l = j + 1; l < units.Length; l++)
            {
                var (a, b, weight) = (
                    units[j].Held,
                    units[l].Held,
                    form.Pair(units[j].Good, units[l].Good) * (units[j].Good == units[l].Good ? 2 : 1)
                );
                if (weight == 0)
                    continue;
                var u = Program.Real(0, 1);
                value.Add(u, weight);
                if (weight < 0)
                {
                    Program.AtLeast(Sum.Of(u).Add(a, -1).Add(b, -1), -1);
                    continue;
                }

                Program.AtMost(Sum.Of(u).Add(a, -1), 0);
                Program.AtMost(Sum.Of(u).Add(b, -1), 0);
            }
        }

        return value;
    }
}
