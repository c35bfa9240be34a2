using static Ica.Valuation.Domains.Sats.MultiRegion.MrvmMap;

namespace Ica.Valuation.Domains.Sats.MultiRegion;

/// <summary>
/// The efficient allocation when each bidder keeps to a level of coverage. A bidder at level 1 has one excuse: it may
/// go without a lot in one region. A set of such bidders is a mask over their places among themselves.
/// </summary>
internal sealed class MrvmAllocation
{
    private const int OneRegionMissing = 1;

    /// <summary>For each holding, the holdings within it. The empty one comes first.</summary>
    private static readonly int[][] Parts = [.. Enumerable.Range(0, Holdings.Size).Select(Holdings.Within)];

    private readonly MrvmBidder[] economy;
    private readonly int[] levels;
    private readonly int[] excusable;

    private MrvmAllocation(MrvmBidder[] economy, int[] levels)
    {
        this.economy = economy;
        this.levels = levels;
        excusable = [.. Enumerable.Range(0, economy.Length).Where(i => levels[i] == OneRegionMissing)];
    }

    private IEnumerable<int> ExcusableSets => Enumerable.Range(0, 1 << excusable.Length);

    /// <summary>The best plan over all choices of levels.</summary>
    public static Plan Best(MrvmBidder[] economy, CancellationToken cancel)
    {
        var plans = LevelChoices(economy).Select(levels => new MrvmAllocation(economy, levels).BestPlan(cancel));
        return plans.MaxBy(plan => plan.Welfare)!;
    }

    private static IEnumerable<int[]> LevelChoices(MrvmBidder[] economy)
    {
        IEnumerable<int[]> choices = [Array.Empty<int>()];
        foreach (var bidder in economy)
        {
            var ownLevels = Enumerable.Range(0, bidder.Coverage.Length);
            choices = choices.SelectMany(_ => ownLevels, int[] (earlier, level) => [.. earlier, level]);
        }

        return choices;
    }

    private Plan BestPlan(CancellationToken cancel)
    {
        cancel.ThrowIfCancellationRequested();

        // The best plan so far, by the set of bidders that may have used their excuse.
        Plan[] plans = [.. ExcusableSets.Select(_ => new Plan(Welfare: 0, Divisions: []))];
        for (var region = 0; region < Regions; region++)
            plans = AddRegion(plans, region);
        return plans[^1];
    }

    private Plan[] AddRegion(Plan[] before, int region)
    {
        Division[] divisions = [.. ExcusableSets.Select(excusedHere => Divide(region, excusedHere))];
        return [.. ExcusableSets.Select(BestExtension)];

        // Each excuse is used either here or before.
        Plan BestExtension(int excused)
        {
            var subsets = ExcusableSets.Where(here => (here & ~excused) == 0);
            var plans = subsets.Select(here => before[excused & ~here].Then(divisions[here]));
            return plans.MaxBy(plan => plan.Welfare)!;
        }
    }

    /// <summary>The best division of one region's lots.</summary>
    private Division Divide(int region, int excused)
    {
        // welfare[i + 1, supply] = the most, over own within supply, of value[i](own) + welfare[i, supply - own].
        var welfare = new double[economy.Length + 1, Holdings.Size];
        var choices = new int[economy.Length, Holdings.Size];
        for (var i = 0; i < economy.Length; i++)
        {
            var values = economy[i].RegionValues[region];
            var coverageFactor = economy[i].Coverage[levels[i]];
            var firstPart = MayGoWithout(i, excused) ? 0 : 1;
            for (var supply = 0; supply < Holdings.Size; supply++)
            {
                welfare[i + 1, supply] = double.NegativeInfinity;
                foreach (var own in Parts[supply].AsSpan(firstPart))
                {
                    var total = coverageFactor * values[own] + welfare[i, supply - own];
                    if (total > welfare[i + 1, supply])
                    {
                        welfare[i + 1, supply] = total;
                        choices[i, supply] = own;
                    }
                }
            }
        }

        return new(welfare[economy.Length, Holdings.Full], TraceBack(choices));
    }

    private bool MayGoWithout(int bidder, int excused)
    {
        if (levels[bidder] == economy[bidder].LastLevel)
            return true;

        var place = Array.IndexOf(excusable, bidder);
        return place >= 0 && (excused & (1 << place)) != 0;
    }

    private int[] TraceBack(int[,] choices)
    {
        var holdings = new int[economy.Length];
        var supply = Holdings.Full;
        for (var i = economy.Length - 1; i >= 0; i--)
        {
            holdings[i] = choices[i, supply];
            supply -= holdings[i];
        }

        return holdings;
    }

    /// <summary>Each bidder's holding in one region.</summary>
    internal sealed record Division(double Welfare, int[] HoldingOf);

    /// <summary>A division of each region so far.</summary>
    internal sealed record Plan(double Welfare, Division[] Divisions)
    {
        public Plan Then(Division next) => new(Welfare + next.Welfare, [.. Divisions, next]);

        public Bundle[] Bundles()
        {
            var bidders = Enumerable.Range(0, Divisions[0].HoldingOf.Length);
            return [.. bidders.Select(i => BundleOf(Divisions.Select(division => division.HoldingOf[i])))];
        }
    }
}
