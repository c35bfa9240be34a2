using System.Threading.RateLimiting;
using Ica.Core.Models;
using Ica.Core.Numerics;
using Ica.Hosting;
using Ica.Solver.Problems;
using Ica.Solver.Search;

namespace Ica.Tests.Solver;

public class SearchTests
{
    [Fact]
    public void A_walker_that_remembers_gives_the_models_values() => Verify.ForAll(30, rng =>
        {
            var catalogue = Markets.Catalogue(rng, 6);
            var model = Markets.Model(rng.Below(2) == 0 ? "packages" : "kernel", catalogue, rng);
            using var arena = new Arena();
            var walker = new RememberingWalker(Walker.For(model, catalogue.Units, arena), new(catalogue.Count), arena);
            walker.Reset();
            for (var (at, step) = (Bundle.Empty, 0); step < 200; step++)
            {
                var next = Markets.Bundle(catalogue, rng);
                Change[] changes =
                [
                    .. next.Lots.Select(lot => new Change(lot.Good, lot.Count)),
                    .. at.Lots.Select(lot => new Change(lot.Good, -lot.Count)),
                ];
                Verify.Close(model.Value(next), walker.Try(changes));
                if (rng.Below(3) > 0)
                    continue;
                walker.Accept(changes);
                at = next;
            }
        });

    [Fact]
    public void Packages_are_packed_as_well_as_the_exact_method_packs_them() => Verify.ForAll(10, rng =>
        {
            var catalogue = Catalogue.Of(Enumerable.Range(0, 30).Select(_ => 1 + rng.Below(2)));
            Report[][] bids =
            [
                .. Enumerable
                    .Range(0, 8)
                    .Select(_ =>
                        Enumerable
                            .Range(0, 4)
                            .Select(_ => new Report(
                                Bundle.Of(rng.Shuffle([.. Enumerable.Range(0, 30)])[..6]),
                                rng.Uniform(50, 100)
                            ))
                            .ToArray()
                    ),
            ];
            double Best(Func<Report[], ValueModel> model) =>
                Solving.Run(Markets.Request(catalogue, bids.Select(model)), default).Solutions[0].Value;
            Verify.Close(Best(own => new XorBids(own)), Best(own => new PackageModel(own, 0)));
        });

    [Fact]
    public void A_search_never_ends_below_its_starts_and_idle_cores_change_nothing() => Verify.ForAll(10, rng =>
        {
            var catalogue = Catalogue.Of(Enumerable.Repeat(3, 60));
            var request = Markets.Request(
                catalogue,
                Enumerable.Range(0, 6).Select(_ => Markets.Model("quadratic", catalogue, rng)).ToArray()
            );
            var thorough = Solving.Run(request, default).Solutions[0];
            request.Settings.Effort = 0.01;
            request
                .Problems[0]
                .Starts.Add([
                    new V1.Allocation { Bundles = { request.Bidders.Select(_ => new V1.Bundle()) } },
                    new V1.Allocation { Bundles = { thorough.Awards.Select(award => award.Bundle) } },
                ]);
            var resumed = Solving.Run(request, default).Solutions[0];
            Assert.InRange(resumed.Value, thorough.Value - 1e-6, double.MaxValue);
            using var cores = new ConcurrencyLimiter(new() { PermitLimit = 2 });
            Assert.Equal(resumed, Solving.Run(request, default, new JobCores(cores)).Solutions[0]);
        });

    [Fact]
    public void A_start_beyond_the_supply_is_refused()
    {
        var request = Markets.Request(Catalogue.Of([1]), [new QuadraticForm([1], []), new QuadraticForm([2], [])]);
        request
            .Problems[0]
            .Starts.Add(new V1.Allocation { Bundles = { Bundle.Of(0).ToMessage(), Bundle.Of(0).ToMessage() } });
        Assert.Equal("problems[0].starts[0]", Assert.Throws<InputException>(() => Solving.Run(request, default)).Field);
    }
}
