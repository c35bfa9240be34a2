using System.Threading.RateLimiting;
using Ica.Core.Models;
using Ica.Core.Numerics;
using Ica.Hosting;
using Ica.Solver.Problems;
using Ica.Solver.Search;
using Ica.Solver.Search.Walkers;

namespace Ica.Tests.Solver;

public class SearchTests
{
    [Fact]
    public void A_walker_that_remembers_gives_the_models_values() => Verify.ForAll(30, rng =>
        {
            const int Steps = 200;
            const int StepsPerAcceptance = 3;
            var catalogue = Markets.Catalogue(rng, mostGoods: 6);
            var kind = rng.Below(2) == 0 ? "packages" : "kernel";
            var model = Markets.Model(kind, catalogue, rng);
            using var arena = new Arena();
            var inner = Walker.For(model, catalogue.Units, arena);
            var walker = new RememberingWalker(inner, new BundleKeys(catalogue.Count), arena);
            walker.Reset();

            var current = Bundle.Empty;
            for (var step = 0; step < Steps; step++)
            {
                var next = Markets.Bundle(catalogue, rng);
                var changes = ChangesBetween(current, next);

                Verify.Close(model.Value(next), walker.Try(changes));

                if (rng.Below(StepsPerAcceptance) == 0)
                {
                    walker.Accept(changes);
                    current = next;
                }
            }
        });

    [Fact]
    public void Packages_are_packed_as_well_as_the_exact_method_packs_them() => Verify.ForAll(10, rng =>
        {
            const int Goods = 30;
            const int Bidders = 8;
            var catalogue = Catalogue.Of(Enumerable.Range(0, Goods).Select(_ => 1 + rng.Below(2)));
            Report[][] packages = [.. Enumerable.Range(0, Bidders).Select(_ => RandomPackages(Goods, rng))];

            var exact = Solve(Markets.Request(catalogue, packages.Select(own => new XorBids(own))));
            var searched = Solve(Markets.Request(catalogue, packages.Select(own => new PackageModel(own, 0))));

            Verify.Close(exact.Value, searched.Value);
        });

    [Fact]
    public void A_search_never_ends_below_its_starts() => Verify.ForAll(10, rng =>
        {
            const double Rounding = 1e-6;
            var request = LargeQuadraticRequest(rng);
            var thorough = Solve(request);
            ResumeBrieflyFrom(thorough, request);

            var resumed = Solve(request);

            Assert.InRange(resumed.Value, thorough.Value - Rounding, double.MaxValue);
        });

    [Fact]
    public void Idle_cores_change_nothing() => Verify.ForAll(10, rng =>
        {
            var request = LargeQuadraticRequest(rng);
            ResumeBrieflyFrom(Solve(request), request);
            using var idleCores = new ConcurrencyLimiter(new() { PermitLimit = 2 });

            var alone = Solve(request);
            var helped = Solve(request, new JobCores(idleCores));

            Assert.Equal(alone, helped);
        });

    [Fact]
    public void A_start_beyond_the_supply_is_refused()
    {
        var request = Markets.Request(Catalogue.Of([1]), [new QuadraticForm([1], []), new QuadraticForm([2], [])]);
        var onlyUnit = Bundle.Of(0).ToMessage();
        request.Problems[0].Starts.Add(new V1.Allocation { Bundles = { onlyUnit, onlyUnit } });

        var error = Assert.Throws<InputException>(() => Solve(request));

        Assert.Equal("problems[0].starts[0]", error.Field);
    }

    private static V1.Solution Solve(V1.SolveRequest request, JobCores? cores = null) =>
        Solving.Run(request, default, cores).Solutions[0];

    /// <summary>A good in both bundles is named twice, which walkers must cope with.</summary>
    private static Change[] ChangesBetween(Bundle from, Bundle to)
    {
        var gains = to.Lots.Select(lot => new Change(lot.Good, lot.Count));
        var losses = from.Lots.Select(lot => new Change(lot.Good, -lot.Count));
        return [.. gains, .. losses];
    }

    private static Report[] RandomPackages(int goods, Rng rng)
    {
        const int Packages = 4;
        const int GoodsPerPackage = 6;
        var packages = new Report[Packages];
        for (var k = 0; k < Packages; k++)
        {
            var shuffled = rng.Shuffle([.. Enumerable.Range(0, goods)]);
            packages[k] = new Report(Bundle.Of(shuffled[..GoodsPerPackage]), rng.Uniform(50, 100));
        }

        return packages;
    }

    private static V1.SolveRequest LargeQuadraticRequest(Rng rng)
    {
        const int Bidders = 6;
        var catalogue = Catalogue.Of(Enumerable.Repeat(element: 3, count: 60));
        ValueModel[] models = [.. Enumerable.Range(0, Bidders).Select(_ => Markets.Model("quadratic", catalogue, rng))];
        return Markets.Request(catalogue, models);
    }

    /// <summary>The solution is the second start, after the empty allocation, so its run is a warm one.</summary>
    private static void ResumeBrieflyFrom(V1.Solution solution, V1.SolveRequest request)
    {
        var empty = new V1.Allocation { Bundles = { request.Bidders.Select(_ => new V1.Bundle()) } };
        var solved = new V1.Allocation { Bundles = { solution.Awards.Select(award => award.Bundle) } };
        request.Problems[0].Starts.Add([empty, solved]);
        request.Settings.Effort = 0.01;
    }
}
