using Ica.Core.Models;
using Ica.Core.Numerics;
using Ica.Core.Tables;
using Ica.Hosting;
using Ica.Solver.Bounds;

namespace Ica.Solver.Table;

/// <summary>Exact, for any model: evaluate every bundle, then search those that item prices cannot rule out.</summary>
internal sealed class TableMethod : IMethod
{
    /// <summary>Over all bidders' tables: 512 MB of floats.</summary>
    private const long MostEntries = 1 << 27;

    // What takes no more than seconds.
    private const long MostQuickEntries = MostEntries / 4;
    private const double MostQuickMultiplications = 1e11;
    private const double MostQuickBundlePairs = 4e9;

    // The cost of a search at effort 1, and of a table's entries, in bundles evaluated by a site or package model.
    private const double WalkedBundlesPerSearch = 125_000;
    private const double EntriesPerWalkedBundle = 16;

    /// <summary>How far the price bound may stay above the best one, as a share of the largest value.</summary>
    private const double PriceTolerance = 0.005;

    private readonly Market market;
    private readonly Arena arena;
    private readonly JobCores cores;
    private readonly BundleSpace space;
    private readonly ValueTable?[] tableOfBidder;
    private readonly Dictionary<string, PlainAnswer> plainAnswers = [];

    public TableMethod(Market market, Arena arena, JobCores cores)
    {
        var bundles = BundleSpace.CountBundles(market.Catalogue.Units);
        Require.That(
            bundles <= Limits.TableBundles && bundles * market.Bidders.Length <= MostEntries,
            "settings.method",
            $"table takes at most {Limits.TableBundles} bundles, and {MostEntries} over all bidders; "
                + $"this catalogue has {bundles:G4}. Use search or mip"
        );

        this.market = market;
        this.arena = arena;
        this.cores = cores;
        space = new BundleSpace(market.Catalogue.Units);
        tableOfBidder = new ValueTable[market.Bidders.Length];
    }

    public V1.Method Name => V1.Method.Table;

    /// <summary>How many candidates the pruned search may look at before the dynamic programme takes over.</summary>
    public long WorkLimit { get; init; } = 40_000_000;

    /// <summary>Whether the tables, and the dynamic programme if it comes to that, take no more than seconds.</summary>
    public static bool Suits(Market market)
    {
        var bundles = BundleSpace.CountBundles(market.Catalogue.Units);
        var entries = bundles * market.Bidders.Length;
        var multiplications = bundles * market.Bidders.Sum(MultiplicationsPerBundle);

        var tablesAreSmall = bundles <= Limits.TableBundles && entries <= MostQuickEntries;
        var networksAreQuick = multiplications <= MostQuickMultiplications;
        var programmeIsQuick = BundleSpace.CountPairs(market.Catalogue.Units) <= MostQuickBundlePairs;
        return tablesAreSmall && networksAreQuick && programmeIsQuick && WalksAreQuick(market, entries);
    }

    public Solution Solve(Problem problem, Budget budget)
    {
        var tables = TablesOfMembers(problem, budget);

        // A problem with exclusions shares its economy's prices, and often its optimum too.
        if (!plainAnswers.TryGetValue(problem.EconomyKey, out var plain))
        {
            var prices = FindPrices(tables, budget);
            var optimum = Optimise(Problem.Of(problem.Economy), tables, prices, budget);
            plain = new PlainAnswer(prices, optimum);
            plainAnswers[problem.EconomyKey] = plain;
        }

        if (problem.Admits(plain.Optimum.Bundles!))
            return plain.Optimum;
        return Optimise(problem, tables, plain.Prices, budget);
    }

    /// <summary>A network's first layer does not count, since tabulation only adds there.</summary>
    private static double MultiplicationsPerBundle(Bidder bidder)
    {
        if (bidder.Model is not Network network)
            return 0;
        return network.Layers.Skip(1).Sum(layer => (double)layer.Weights.Length);
    }

    /// <summary>
    /// Site and package models are walked bundle by bundle, at ten times the cost of a network. So they get tables only
    /// for about the cost of the search.
    /// </summary>
    private static bool WalksAreQuick(Market market, double entries)
    {
        var walkedBidders = market.Bidders.Where(bidder => bidder.Model is SiteModel or PackageModel);
        var mostUnits = walkedBidders.Select(bidder => bidder.Limits.MostUnits(market.Catalogue.Units));
        var walkedBundles = mostUnits.Sum(BundleSpace.CountBundles);
        if (walkedBundles == 0)
            return true;

        var costOfTables = walkedBundles + entries / EntriesPerWalkedBundle;
        var costOfSearch = WalkedBundlesPerSearch * market.Settings.Effort;
        return costOfTables <= costOfSearch;
    }

    private ValueTable[] TablesOfMembers(Problem problem, Budget budget)
    {
        int[] untabulated = [.. problem.Economy.Where(bidder => tableOfBidder[bidder] is null)];
        cores.ForEach(untabulated, Tabulate);
        return [.. problem.Economy.Select(bidder => tableOfBidder[bidder]!)];

        void Tabulate(int bidder) =>
            tableOfBidder[bidder] = new(market.Bidders[bidder], market.Catalogue, space, arena, budget.Token);
    }

    private double[] FindPrices(ValueTable[] tables, Budget budget)
    {
        var scale = ValueTable.ScaleOf(tables);
        return PriceProgram.Solve(space.Units, tables.Length, scale, PriceTolerance, Demand, budget);

        IReadOnlyList<Report> Demand(int member, double[] prices) => tables[member].Demand(prices);
    }

    private Solution Optimise(Problem problem, ValueTable[] tables, double[] prices, Budget budget)
    {
        HashSet<int>[] excluded = [.. problem.Economy.Select(bidder => IndicesOf(problem.Excluded[bidder]))];

        var indices = new PrunedSearch(space, tables, excluded, prices, WorkLimit).Run(budget.Token);
        indices ??= RunDynamicProgramme(tables, excluded, budget);
        if (indices is null)
            return new Solution(null, V1.Termination.Infeasible);

        var bundles = market.Allocation(problem, indices.Select(space.BundleAt));
        return new Solution(bundles, V1.Termination.Optimal);
    }

    private HashSet<int> IndicesOf(IEnumerable<Bundle> bundles) => [.. bundles.Select(space.IndexOf)];

    private int[]? RunDynamicProgramme(ValueTable[] tables, HashSet<int>[] excluded, Budget budget)
    {
        double[][] values = [.. tables.Select((table, member) => table.ToDoubles(excluded[member]))];
        return new SubsetProgramme(space).Allocate(values, budget.Token);
    }

    /// <summary>The prices and the optimum of an economy without exclusions.</summary>
    private sealed record PlainAnswer(double[] Prices, Solution Optimum);
}
