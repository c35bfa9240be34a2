using Ica.Core.Sites;
using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Mechanisms;

/// <summary>
/// Asks whole allocations at once, so that the reports contain bundles that fit together. Each round solves the main economy and a few
/// marginal ones in rotation, and asks every member its bundle. Marginal economies explore early on; the last rounds ask the main one only.
/// </summary>
internal sealed class Joint : IMechanism
{
    private const int MostSitesAskedAlone = 20;
    private const int GrownBundles = 8;
    private const int ScatteredBundles = 5;

    /// <summary>While the models are still being learned, a good allocation teaches as much as the best.</summary>
    private const double RoughEffort = 0.25;

    public void Resolve(V1.AuctionSpec spec)
    {
        var sites = LayoutOf(spec).Sites.Length;
        if (!spec.HasQueries) spec.Queries = Math.Max(spec.InitialQueries, spec.Bidders.All(bidder => bidder.Simulated is not null) ? 100 : 50);
        ValueQueries.ResolveBudget(spec, spec.Queries, Math.Clamp(2 * spec.Queries / 3, 1, 1 + (sites <= MostSitesAskedAlone ? sites : 0) + GrownBundles + ScatteredBundles));
        spec.QueriesPerRound = Math.Min(spec.Bidders.Count, spec.HasQueriesPerRound ? Require.InRange(spec.QueriesPerRound, 1, 100, "queries_per_round") : 4);
    }

    public (int Rounds, int Queries) Expect(V1.AuctionSpec spec) => (1 + Schedule(spec).Length, spec.Queries);

    public async Task<V1.RoundOpened?> NextRoundAsync(History history, Toolkit tools)
    {
        var (setup, spec, round, queries, schedule) = (history.Setup, history.Setup.Spec, history.LatestRound + 1, new ValueQueries(history), Schedule(history.Setup.Spec));
        if (round > 1 + schedule.Length) return null;
        if (round == 1)
        {
            var layout = LayoutOf(spec);
            foreach (var i in setup.Bidders) queries.AskAll(i, Opening(setup, layout, i).Where(bundle => !bundle.IsEmpty).Distinct().Take(spec.InitialQueries));
            return queries.ToRound();
        }

        // A bidder is absent from one of the marginal economies at most, and the one after them stands in for it.
        var count = schedule[round - 2] - 1;
        Economy[] marginals = [.. Enumerable.Range((round - 2) * (spec.QueriesPerRound - 1), count == 0 ? 0 : count + 1).Select(k => new Economy(k % setup.Bidders.Length))];
        var samples = round - 2 < 0.7 * schedule.Length ? count : 0;
        var effort = samples > 0 ? RoughEffort : 1;
        var trained = await tools.TrainAllAsync(history, samples);
        await queries.AskNewAsync(tools, round, retry: false, [
            new(trained.Means, [.. setup.Bidders.Select(i => (i, Economy.Main))], Effort: count == 0 ? 2 : effort),
            .. marginals.Select((economy, k) => new Wanted(
                samples > 0 ? trained.Sample(k % samples) : trained.Means,
                [.. (k < count ? economy.Members(setup) : marginals[..count].Select(other => other.Absent!.Value)).Select(i => (i, economy))],
                effort))]);
        return queries.IsEmpty ? null : queries.ToRound();
    }

    private static SiteLayout LayoutOf(V1.AuctionSpec spec) =>
        Require.Within("learner_settings", () => Grouping.Of(spec.Catalogue.ToCore(), (spec.LearnerSettings ?? spec.LearnerSettingsByType.Values.FirstOrDefault())?.SiteLabel ?? "")[0].Layout);

    /// <summary>The queries per bidder in each round after the first.</summary>
    private static int[] Schedule(V1.AuctionSpec spec)
    {
        var adaptive = spec.Queries - spec.InitialQueries;
        var last = Math.Min(4, (adaptive + 3) / 4);
        return [.. Enumerable.Range(0, adaptive - last).Chunk(spec.QueriesPerRound).Select(chunk => chunk.Length), .. Enumerable.Repeat(1, last)];
    }

    /// <summary>Everything; each site alone; areas grown along adjacency, and scattered bundles, of all sizes; then uniform ones if more are wanted.</summary>
    private static IEnumerable<Bundle> Opening(Setup setup, SiteLayout layout, int bidder)
    {
        var (units, limits, rng, sites) = (setup.Catalogue.Units, setup.Limits[bidder], Rng.For(setup.Spec.Seed, "initial", Economy.Main.Key, bidder), layout.Sites);
        Bundle Allowed(Func<int, int> count) => RandomBundles.Trim([.. units.Select((_, g) => count(g))], limits, rng);

        yield return Allowed(g => units[g]);
        foreach (var site in sites.Where(_ => sites.Length <= MostSitesAskedAlone)) yield return Allowed(g => site.Goods.Contains(g) ? units[g] : 0);
        foreach (var k in rng.Shuffle([.. Enumerable.Range(0, GrownBundles + ScatteredBundles)]))
        {
            if (k >= GrownBundles)
            {
                var density = 0.17 + 0.14 * (k - GrownBundles);
                yield return Allowed(g => Enumerable.Range(0, units[g]).Count(_ => rng.Uniform() < density));
                continue;
            }

            var (area, counts) = (new HashSet<int>(), new int[units.Length]);
            var border = new List<int>();
            while (area.Count < Math.Ceiling(sites.Length * (0.25 + 0.65 * k / (GrownBundles - 1))))
            {
                var c = border.Count > 0 ? border[rng.Below(border.Count)] : rng.Below(sites.Length);
                if (!area.Add(c)) continue;
                border.AddRange(sites[c].Neighbours);
                border.RemoveAll(area.Contains);
                while (sites[c].Goods.All(g => counts[g] == 0)) Array.ForEach(sites[c].Goods, g => counts[g] = rng.Below(units[g] + 1));
            }

            yield return Allowed(g => counts[g]);
        }

        foreach (var bundle in RandomBundles.Draw(setup.Catalogue, limits, setup.Spec.InitialQueries, rng)) yield return bundle;
    }
}
