using Ica.Core.Models;
using Ica.Core.Numerics;
using Ica.Core.Tables;
using Ica.Hosting;
using Ica.Solver.Bounds;

namespace Ica.Solver.Table;

/// <summary>Exact, for any model: evaluate every bundle, then search only those that item prices cannot rule out.</summary>
internal sealed class TableMethod : IMethod
{
    private const long MostEntries = 1 << 27;

    private readonly Market market;
    private readonly Arena arena;
    private readonly JobCores cores;
    private readonly BundleSpace space;
    private readonly ValueTable?[] tables;
    private readonly Dictionary<string, (double[] Prices, Solution Solution)> solved = [];

    public TableMethod(Market market, Arena arena, JobCores cores)
    {
        var bundles = BundleSpace.CountBundles(market.Catalogue.Units);
        Require.That(
            bundles <= Limits.TableBundles && bundles * market.Bidders.Length <= MostEntries,
            "settings.method",
            $"table takes at most {Limits.TableBundles} bundles, and {MostEntries} over all bidders; this catalogue has {bundles:G4}. Use search or mip"
        );
        (this.market, this.arena, this.cores, space, tables) = (
            market,
            arena,
            cores,
            new(market.Catalogue.Units),
            new ValueTable[market.Bidders.Length]
        );
    }

    public V1.Method Name => V1.Method.Table;

    /// <summary>How many candidates the pruned search may look at before the dynamic programme takes over.</summary>
    public long WorkLimit { get; init; } = 40_000_000;

    /// <summary>Whether the tables, and the dynamic programme if it comes to that, take no more than seconds. Site and package models cost ten times as much to tabulate as networks, so they get tables only for about the cost of the search.</summary>
    public static bool Suits(Market market)
    {
        var bundles = BundleSpace.CountBundles(market.Catalogue.Units);
        var weights = market.Bidders.Sum(bidder =>
            bidder.Model is Network network ? network.Layers.Skip(1).Sum(layer => (double)layer.Weights.Length) : 0
        );
        var walked = market
            .Bidders.Where(bidder => bidder.Model is SiteModel or PackageModel)
            .Sum(bidder => BundleSpace.CountBundles(bidder.Limits.MostUnits(market.Catalogue.Units)));
        return bundles <= Limits.TableBundles
            && (walked == 0 || walked + bundles * market.Bidders.Length / 16 <= 125_000 * market.Settings.Effort)
            && bundles * market.Bidders.Length <= MostEntries / 4
            && bundles * weights <= 1e11
            && BundleSpace.CountPairs(market.Catalogue.Units) <= 4e9;
    }

    public Solution Solve(Problem problem, Budget budget)
    {
        cores.ForEach([.. problem.Economy.Where(i => tables[i] is null)], i =>
            tables[i] = new(market.Bidders[i], market.Catalogue, space, arena, budget.Token)
        );
        ValueTable[] members = [.. problem.Economy.Select(i => tables[i]!)];
        if (!solved.TryGetValue(problem.EconomyKey, out var plain))
        {
            var scale = Math.Max(1e-30, members.Max(table => table.Magnitude));
            var prices = PriceProgram.Solve(
                space.Units,
                members.Length,
                scale,
                0.005,
                (k, at) => members[k].Demand(at),
                budget
            );
            solved[problem.EconomyKey] = plain = (prices, Solve(Problem.Of(problem.Economy), members, prices, budget));
        }

        return problem.Admits(plain.Solution.Bundles!) ? plain.Solution : Solve(problem, members, plain.Prices, budget);
    }

    private Solution Solve(Problem problem, ValueTable[] members, double[] prices, Budget budget)
    {
        HashSet<int>[] excluded =
        [
            .. problem.Economy.Select(i => problem.Excluded[i].Select(space.IndexOf).ToHashSet()),
        ];
        var indices = new PrunedSearch(space, members, excluded, prices, WorkLimit).Run(budget.Token)
            ?? new SubsetProgramme(space).Allocate(
                [.. members.Select((table, k) => table.ToDoubles(excluded[k]))],
                budget.Token
            );
        return indices is null
            ? new(null, V1.Termination.Infeasible)
            : new(market.Allocation(problem, indices.Select(space.BundleAt)), V1.Termination.Optimal);
    }
}
