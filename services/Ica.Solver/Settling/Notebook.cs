namespace Ica.Solver.Settling;

/// <summary>The best allocation found in one economy, and a bound in money on all others there.</summary>
internal sealed record Finding(ValuedAllocation Allocation, double Bound, bool IsProven)
{
    public Solution ToSolution(V1.Termination unlessProven) =>
        new(Allocation.Bundles, IsProven ? V1.Termination.Optimal : unlessProven, Bound)
        {
            WinningBids = Allocation.WinningBids,
        };
}

/// <summary>
/// What is known of a problem's economies, each named by the winner that it leaves out. Solves write to it on several
/// threads while the news is read.
/// </summary>
internal sealed class Notebook(Problem problem, Allocations allocations)
{
    /// <summary>Names the problem's own economy.</summary>
    public const int Nobody = -1;

    private readonly Lock writing = new();
    private readonly SortedDictionary<int, Finding> findings = [];
    private readonly SortedSet<int> untold = [];

    public Finding? Best => Find(Nobody);

    public ValuedAllocation[] AllAllocations()
    {
        lock (writing)
            return [.. findings.Values.Select(finding => finding.Allocation)];
    }

    public Finding? Find(int absent)
    {
        lock (writing)
            return findings.GetValueOrDefault(absent);
    }

    public bool IsProven(int absent) => Find(absent) is { IsProven: true };

    public Problem EconomyWithout(int absent) => absent == Nobody ? problem : problem.Without(absent);

    /// <summary>Takes over what earlier calls found. Allocations are checked; bounds and proofs are believed.</summary>
    public void Read(IReadOnlyList<V1.Finding> known)
    {
        Require.Each(known, "economies", Read);
        Require.That(known.Count == 0 || Best is not null, "economies", "lacks the problem's own economy");

        var isBestOfAll = findings.Values.All(finding => finding.Allocation.Total <= Best!.Allocation.Total);
        Require.That(isBestOfAll, "economies", "has a marginal economy whose total is above the problem's own");
    }

    /// <summary>Keeps the better allocation and the lower bound. A proven finding is final.</summary>
    public void Note(int absent, Finding found)
    {
        lock (writing)
        {
            if (absent != Nobody)
                Consider(found.Allocation);
            Improve(absent, found);
        }
    }

    /// <summary>The findings that have changed since the last time.</summary>
    public V1.Finding[] TakeNews()
    {
        lock (writing)
        {
            V1.Finding[] news = [.. untold.Select(ToMessage)];
            untold.Clear();
            return news;
        }
    }

    /// <summary>An allocation among some of the bidders may be the best that is known among all of them.</summary>
    private void Consider(ValuedAllocation allocation)
    {
        var former = findings[Nobody];
        if (allocation.Total <= former.Allocation.Total)
            return;

        Improve(Nobody, former with { Allocation = allocation });

        // What it displaces is the first rival of each new winner.
        foreach (var winner in allocation.Winners)
            Improve(winner, former with { Allocation = former.Allocation.Without(winner), IsProven = false });
    }

    private void Improve(int absent, Finding found)
    {
        var known = findings.GetValueOrDefault(absent);
        if (known is { IsProven: true })
            return;

        var isBetter = known is null || found.IsProven || found.Allocation.Total > known.Allocation.Total;
        var allocation = isBetter ? found.Allocation : known!.Allocation;
        var total = allocations.Scale.ToMoney(allocation.Total);
        var lowestBound = Math.Min(found.Bound, known?.Bound ?? found.Bound);
        var improved = new Finding(allocation, found.IsProven ? total : Math.Max(total, lowestBound), found.IsProven);

        findings[absent] = improved;
        if (improved != known)
            untold.Add(absent);
    }

    private Finding Read(V1.Finding message)
    {
        var absent = message.AbsentBidder() ?? Nobody;
        var isMember = !message.HasAbsentBidder || problem.Economy.Contains(absent);
        Require.That(isMember, "absent_bidder", "is not in the problem's economy");
        Require.That(!findings.ContainsKey(absent), "", "repeats an economy");

        var allocation = allocations.Read(new(message.Bundles, message.FurtherBids), EconomyWithout(absent));
        var total = allocations.Scale.ToMoney(allocation.Total);
        Require.That(message.Total == total, "total", $"must be the allocation's, {total}");
        Require.That(double.IsFinite(message.Bound) && message.Bound >= total, "bound", "must be at least the total");
        Require.That(!message.Proven || message.Bound == total, "bound", "must be the total if that is proven");
        return findings[absent] = new Finding(allocation, message.Bound, message.Proven);
    }

    private V1.Finding ToMessage(int absent)
    {
        var finding = findings[absent];
        var numbers = allocations.Write(finding.Allocation);
        var message = new V1.Finding
        {
            Bundles = { numbers.First },
            FurtherBids = { numbers.Further },
            Total = allocations.Scale.ToMoney(finding.Allocation.Total),
            Bound = finding.Bound,
            Proven = finding.IsProven,
        };
        if (absent != Nobody)
            message.AbsentBidder = absent;
        return message;
    }
}
