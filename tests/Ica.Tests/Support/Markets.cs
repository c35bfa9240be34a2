using Ica.Core.Models;

namespace Ica.Tests.Support;

/// <summary>Small random winner determination problems.</summary>
internal static partial class Markets
{
    private const double ReservePrice = 0.25;
    private const int LoosestLimit = 2;
    private const int ExcludedBundles = 6;

    public static Catalogue Catalogue(Rng rng, int mostGoods = 4)
    {
        var goods = 1 + rng.Below(mostGoods);
        return new Catalogue(Enumerable.Range(0, goods).Select(good => RandomGood($"g{good}", rng)));
    }

    public static Bundle Bundle(Catalogue catalogue, Rng rng) =>
        Core.Bundle.FromCounts([.. catalogue.Units.Select(units => rng.Below(units + 1))]);

    /// <summary>A request for the main economy, without limits or exclusions.</summary>
    public static V1.SolveRequest Request(Catalogue catalogue, IEnumerable<ValueModel> models)
    {
        var bidders = models.Select((model, i) => new V1.ModelledBidder { Name = $"b{i}", Model = model.ToMessage() });
        return new V1.SolveRequest
        {
            Catalogue = catalogue.ToMessage(),
            Bidders = { bidders },
            Problems = { new V1.Problem() },
            Settings = new(),
        };
    }

    /// <summary>With limits, an absent bidder and excluded bundles, each some of the time.</summary>
    public static V1.SolveRequest Random(string kind, Rng rng, int mostBidders = 3)
    {
        var catalogue = Catalogue(rng);
        var bidders = 1 + rng.Below(mostBidders);
        var models = Draw(bidders, () => Model(kind, catalogue, rng));

        var request = Request(catalogue, models);
        var problem = request.Problems[0];
        for (var bidder = 0; bidder < bidders; bidder++)
        {
            if (OneIn(4, rng))
                request.Bidders[bidder].Limits.Add(RandomLimit(catalogue, rng));
            if (OneIn(3, rng) && kind is not ("bids" or "or-bids"))
                problem.Exclusions.Add(RandomExclusion(bidder, catalogue, rng));
            if (OneIn(8, rng))
                problem.AbsentBidders.Add(bidder);
        }

        return request;
    }

    /// <summary>A problem that no MIP solver finishes while a test waits.</summary>
    public static V1.SolveRequest Hard(V1.Method method)
    {
        const int Goods = 20;
        const int Bidders = 8;

        var rng = new Rng(seed: 5);
        var catalogue = Core.Catalogue.Of(Enumerable.Repeat(1, Goods));
        var networks = Draw(Bidders, () => WideNetwork(Goods, rng));

        var request = Request(catalogue, networks);
        request.Settings = new() { Method = method, Effort = 10_000 };
        return request;
    }

    private static Good RandomGood(string name, Rng rng)
    {
        var units = 1 + rng.Below(2);
        var hasReservePrice = OneIn(5, rng);
        return new Good(name, units) { ReservePrice = hasReservePrice ? ReservePrice : 0 };
    }

    private static V1.AllocationLimit RandomLimit(Catalogue catalogue, Rng rng)
    {
        var limited = catalogue.Goods.Where(_ => OneIn(2, rng)).ToArray();
        var maxUnits = rng.Below(LoosestLimit + 1);
        return new V1.AllocationLimit { Goods = { limited.Select(good => good.Name) }, MaxUnits = maxUnits };
    }

    private static V1.Exclusion RandomExclusion(int bidder, Catalogue catalogue, Rng rng)
    {
        var bundles = Draw(ExcludedBundles, () => Bundle(catalogue, rng).ToMessage());
        return new V1.Exclusion { Bidder = bidder, Bundles = { bundles } };
    }

    private static bool OneIn(int times, Rng rng) => rng.Below(times) == 0;

    private static T[] Draw<T>(int count, Func<T> next) => [.. Enumerable.Range(0, count).Select(_ => next())];
}
