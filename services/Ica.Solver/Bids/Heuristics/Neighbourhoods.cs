using System.Numerics;
using Ica.Solver.Bids.Packings;
using Ica.Solver.Bids.Tree;

namespace Ica.Solver.Bids.Heuristics;

/// <summary>
/// Improves the incumbent by freeing some related winners and searching what they leave. The share that it frees grows
/// while those searches end early, and shrinks while they do not.
/// </summary>
/// <param name="guide">By column: the values in the relaxation, which say what is worth making room for.</param>
internal sealed class Neighbourhoods(Packing packing, double[] guide, Incumbent incumbent, Effort effort)
{
    private const long WorkPerClimb = 15_000_000;
    private const long WorkPerWander = 1_500_000;

    /// <summary>The mean loss that a step of wandering may accept, as a share of a typical winner's weight.</summary>
    private const double Temperature = 0.25;

    private const int WorkPerEntry = 5;
    private const double FirstShare = 0.3;
    private const double Growth = 1.06;
    private const double MostShare = 0.9;
    private const double LeastAppeal = 0.02;

    private readonly Rng rng = new(seed: 1);
    private double climbingShare = FirstShare;
    private double wanderingShare = FirstShare;
    private Incumbent? wanderer;

    /// <summary>If set, neighbourhoods are searched by enumeration.</summary>
    public RowPrices? DensePrices { get; set; }

    /// <summary>Searches large neighbourhoods of the incumbent.</summary>
    public void Climb(long end)
    {
        while (effort.IsBefore(end))
        {
            var domain = Neighbourhood(incumbent, climbingShare, out _);
            climbingShare = Adapted(climbingShare, Search(domain, incumbent, WorkPerClimb));
        }
    }

    /// <summary>Leaves a local optimum by small steps, each of which bans a winner and may lose a little.</summary>
    public void Wander(long end)
    {
        wanderer ??= incumbent;
        var scale = packing.ToCost(incumbent.TypicalWeight) * Temperature;
        while (effort.IsBefore(end))
        {
            var domain = Neighbourhood(wanderer, wanderingShare, out var freed);
            if (freed.Count > 0)
                domain.AtMost(freed[rng.Below(freed.Count)], 0);

            var loss = packing.ToWeight(-scale * Math.Log(1 - rng.Uniform()));
            var next = incumbent.Rival(BigInteger.Max(0, wanderer.Weight - loss));
            wanderingShare = Adapted(wanderingShare, Search(domain, next, WorkPerWander));
            if (next.Ids.Length == 0)
                continue;

            wanderer = next;
            incumbent.Offer([.. next.Ids]);
        }
    }

    private static double Adapted(double share, bool wasExhausted) =>
        wasExhausted ? Math.Min(MostShare, share * Growth) : share / (Growth * Growth);

    /// <summary>Whether it came to its end within the work.</summary>
    private bool Search(Domain domain, Incumbent best, long work)
    {
        var remainder = domain.Remainder();
        effort.Add(WorkPerEntry * packing.EntryCount);
        if (DensePrices is not null)
        {
            var enumeration = new Enumeration(remainder, DensePrices, best, effort);
            enumeration.Run(effort.Done + work);
            return enumeration.IsDone;
        }

        var end = effort.Done + work;
        var tree = new BranchAndCut(new Root(remainder, start: null, best, effort), best, effort, trialsToTrust: 0);
        tree.Run(end);
        return tree.IsDone;
    }

    private Domain Neighbourhood(Incumbent centre, double share, out List<int> freed)
    {
        var winningIds = centre.Ids.ToHashSet();
        var kept = Enumerable.Range(0, packing.ColumnCount).Where(j => winningIds.Contains(packing.Ids[j])).ToHashSet();
        var holders = new List<int>?[packing.Rows.Length];
        foreach (var j in kept)
        {
            foreach (var entry in packing.Entries[j])
                (holders[entry.Row] ??= []).Add(j);
        }

        freed = [.. kept];
        Release(kept, holders, (int)(kept.Count * (1 - share)));
        freed.RemoveAll(kept.Contains);
        var domain = new Domain(packing);
        foreach (var j in kept)
            domain.AtLeast(j, 1);
        return domain;
    }

    /// <summary>Again and again, picks a bid on a freed row and frees the winners in its way.</summary>
    private void Release(HashSet<int> kept, List<int>?[] holders, int target)
    {
        var freedRows = new List<int>();
        for (var step = 0; kept.Count > target && step < packing.ColumnCount; step++)
        {
            var row = freedRows.Count == 0 ? rng.Below(holders.Length) : freedRows[rng.Below(freedRows.Count)];
            foreach (var entry in packing.Entries[Appealing(packing.Rows[row].Columns)])
            {
                if (holders[entry.Row] is not { } winners || kept.Count <= target)
                    continue;

                var winner = winners[rng.Below(winners.Count)];
                if (kept.Remove(winner))
                    freedRows.AddRange(packing.Entries[winner].Select(own => own.Row));
            }
        }
    }

    private int Appealing(int[] columns)
    {
        while (true)
        {
            var j = columns[rng.Below(columns.Length)];
            if (rng.Uniform() < LeastAppeal + guide[j])
                return j;
        }
    }
}
