using Ica.Solver.Bids.Packings;
using Ica.Solver.Bids.Tree;

namespace Ica.Solver.Bids.Heuristics;

/// <summary>
/// Improves the incumbent by freeing some related winners and searching what they leave. The share that it frees grows
/// while those searches end early, and shrinks while they do not.
/// </summary>
/// <param name="guide">By bid id: the values in the relaxation, which say what is worth making room for.</param>
internal sealed class Neighbourhoods(Packing packing, Dictionary<int, double> guide, Incumbent incumbent, Effort effort)
{
    private const long WorkPerSearch = 15_000_000;
    private const double Growth = 1.06;
    private const double MostShare = 0.9;
    private const double LeastAppeal = 0.02;

    private readonly Rng rng = new(seed: 1);
    private double share = 0.3;

    /// <param name="densePrices">If given, it searches by enumeration.</param>
    public void Run(long end, RowPrices? densePrices)
    {
        while (effort.IsBefore(end))
        {
            var remainder = Neighbourhood().Remainder();
            var isExhausted = densePrices is null ? Branch(remainder) : Enumerate(remainder, densePrices);
            share = isExhausted ? Math.Min(MostShare, share * Growth) : share / Growth / Growth;
            effort.Add(5 * packing.EntryCount);
        }
    }

    private bool Branch(Packing remainder)
    {
        var root = new Root(remainder, start: null, incumbent, effort).Reduced();
        var search = new BranchAndCut(root, incumbent, effort, trialsToTrust: 0);
        search.Run(effort.Done + WorkPerSearch);
        return search.IsDone;
    }

    private bool Enumerate(Packing remainder, RowPrices prices)
    {
        var search = new Enumeration(remainder, prices, incumbent, effort);
        search.Run(effort.Done + WorkPerSearch);
        return search.IsDone;
    }

    private Domain Neighbourhood()
    {
        var winningIds = incumbent.Ids.ToHashSet();
        var kept = Enumerable.Range(0, packing.ColumnCount).Where(j => winningIds.Contains(packing.Ids[j])).ToHashSet();
        var holders = new List<int>?[packing.Rows.Length];
        foreach (var j in kept)
        {
            foreach (var entry in packing.Entries[j])
                (holders[entry.Row] ??= []).Add(j);
        }

        Release(kept, holders, (int)(kept.Count * (1 - share)));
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
            if (rng.Uniform() < LeastAppeal + guide.GetValueOrDefault(packing.Ids[j]))
                return j;
        }
    }
}
