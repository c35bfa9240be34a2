using Ica.Core.Models;

namespace Ica.Solver.Mip;

/// <summary>
/// Winner determination as a MIP: maximise the bidders' surplus, and sell no more units than there are.
/// </summary>
internal sealed class AllocationMip : IDisposable
{
    private const int MostVariables = 200_000;

    private readonly Market market;
    private readonly Problem problem;
    private readonly Budget budget;
    private readonly Sum[] unitsSold;
    private readonly Sum[] unitsBySetAside;
    private readonly Dictionary<int, BundleVariables> bundleOf = [];

    /// <param name="inMoney">Leaves the objective unscaled, for a program that people will read.</param>
    public AllocationMip(Market market, Problem problem, Backend backend, Budget budget, bool inMoney = false)
    {
        this.market = market;
        this.problem = problem;
        this.budget = budget;
        unitsSold = [.. market.Catalogue.Goods.Select(_ => new Sum())];
        unitsBySetAside = [.. market.SetAsides.Select(_ => new Sum())];

        Program = new(backend, budget);
        try
        {
            var surplus = EncodeEconomy();

            // SCIP overruns its limits on large coefficients, and MRVM's values reach 1e10.
            MoneyPerUnit = inMoney ? 1 : LargestWeight(surplus);
            Program.Maximise(surplus.Times(1 / MoneyPerUnit));
        }
        catch
        {
            Program.Dispose();
            throw;
        }
    }

    public LinearProgram Program { get; }

    /// <summary>What 1 in the program's objective is worth.</summary>
    public double MoneyPerUnit { get; }

    public void Hint(Bundle[] bundles)
    {
        var variables = problem.Economy.SelectMany(i => bundleOf[i].Counts);
        var counts = problem.Economy.SelectMany(i => bundles[i].ToCounts(market.Catalogue.Count));
        Program.Hint(variables, [.. counts.Select(count => (double)count)]);
    }

    public Bundle[] Allocation() => market.Allocation(problem, problem.Economy.Select(i => bundleOf[i].Solution()));

    public void Dispose() => Program.Dispose();

    private static double LargestWeight(Sum sum) =>
        sum.Terms.Select(term => Math.Abs(term.Weight)).DefaultIfEmpty(1).Max();

    private static void CheckSize(long variables) =>
        Require.AtMost(variables, MostVariables, "settings.method", "MIP variables");

    /// <summary>Adds all variables and constraints, and returns the economy's surplus.</summary>
    private Sum EncodeEconomy()
    {
        if (!market.HasBids)
            CheckSize((long)problem.Economy.Length * market.Catalogue.Count);

        var surplus = new Sum();
        foreach (var i in problem.Economy)
            surplus.Add(market.HasBids ? EncodeBids(i) : EncodeModel(i));

        for (var g = 0; g < unitsSold.Length; g++)
            Program.AtMost(unitsSold[g], market.Catalogue.Units[g]);
        foreach (var (setAside, units) in market.SetAsides.Zip(unitsBySetAside))
            Program.AtMost(units, setAside.Limit.MaxUnits);
        return surplus;
    }

    /// <summary>One binary bid_i_k per bid. At most one of each group is 1, and the limits hold.</summary>
    private Sum EncodeBids(int i)
    {
        var bidder = market.Bidders[i];
        var surplus = new Sum();
        Sum[] winsByGroup = [.. bidder.Groups.Select(_ => new Sum())];
        var sharedLimits = bidder.MayWinSeveralBids ? bidder.Limits : [];
        Sum[] unitsByLimit = [.. sharedLimits.Select(_ => new Sum())];
        foreach (var (k, bid) in market.BidsOf(i).Index())
        {
            if (!bidder.Limits.Allow(bid.Bundle))
                continue;

            var wins = Program.Binary($"bid_{i}_{k}");
            winsByGroup[bid.Group].Add(wins);
            surplus.Add(wins, bid.Value - market.ReservePrice(bid.Bundle));
            foreach (var (good, count) in bid.Bundle.Lots)
                unitsSold[good].Add(wins, count);
            foreach (var (limit, units) in sharedLimits.Zip(unitsByLimit))
                units.Add(wins, limit.UnitsIn(bid.Bundle));
            foreach (var (setAside, units) in market.SetAsides.Zip(unitsBySetAside))
                units.Add(wins, setAside.UnitsIn(i, bid.Bundle));
        }

        foreach (var wins in winsByGroup)
            Program.AtMost(wins, 1);
        foreach (var (limit, units) in sharedLimits.Zip(unitsByLimit))
            Program.AtMost(units, limit.MaxUnits);
        return surplus;
    }

    private Sum EncodeModel(int i)
    {
        var bundle = new BundleVariables(Program, market.Catalogue.Units, i);
        bundleOf[i] = bundle;
        foreach (var limit in market.Bidders[i].Limits)
            bundle.Respect(limit);
        foreach (var excluded in problem.Excluded[i])
            bundle.Exclude(excluded);

        var surplus = EncodeValue(i, bundle);
        foreach (var (g, count) in bundle.Counts.Index())
        {
            unitsSold[g].Add(count);
            surplus.Add(count, -market.Catalogue.ReservePrices[g]);
        }

        return surplus;
    }

    private Sum EncodeValue(int i, BundleVariables bundle) =>
        market.Bidders[i].Model switch
        {
            Network network => EncodeNetwork(network, bundle),
            QuadraticForm form => EncodeQuadratic(form, bundle),
            _ => throw new InputException(
                $"bidders[{i}].model",
                "a MIP takes networks, quadratic forms and XOR bids; use the table or search method"
            ),
        };

    private Sum EncodeNetwork(Network network, BundleVariables bundle)
    {
        var encoding = new NetworkEncoding(network, market.Catalogue.Units, market.Settings, budget);
        return encoding.Encode(Program, bundle.Counts);
    }

    private Sum EncodeQuadratic(QuadraticForm form, BundleVariables bundle)
    {
        if (form.Pairs.Length > 0)
        {
            // Every pair of units may need a variable, for every bidder.
            long units = market.Catalogue.Units.Sum();
            CheckSize(problem.Economy.Length * units * units / 2);
        }

        return QuadraticEncoding.Encode(Program, form, bundle);
    }
}
