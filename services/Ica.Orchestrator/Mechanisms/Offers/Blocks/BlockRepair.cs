namespace Ica.Orchestrator.Mechanisms.Offers.Blocks;

/// <summary>
/// Improves blocks by moving or exchanging single goods. Cheap goods change hands seldom, so they show few
/// contradictions, and only the evidence tells where they belong.
/// </summary>
internal sealed class BlockRepair(
    List<int[]> blocks,
    int[] supply,
    BlockEvidence evidence,
    Contradictions contradictions
)
{
    private const int Passes = 4;

    /// <summary>A block is left alone if each of its goods adds this much log evidence to the others.</summary>
    private const double FirmGain = 40;

    private const double LeastGain = 1;

    /// <summary>Of the moves of one good, those with the fewest contradictions are weighed by their evidence.</summary>
    private const int MovesWeighed = 16;

    /// <summary>A good is tried in at most this many other blocks.</summary>
    private const int MostDestinations = 40;

    /// <summary>Bounds <see cref="BlockEvidence.Work"/>.</summary>
    private const double MostWork = 6e8;

    public void Run()
    {
        for (var pass = 1; pass <= Passes; pass++)
        {
            int[] doubtful = [.. Enumerable.Range(0, blocks.Count).Where(block => !IsFirm(blocks[block]))];
            int[] goods = [.. doubtful.SelectMany(block => blocks[block])];
            var moves = goods.TakeWhile(_ => evidence.Work < MostWork).Count(good => TryToMove(good, doubtful));
            if (moves == 0)
                return;
        }
    }

    private static int[] Without(int[] goods, int leaving) => [.. goods.Where(good => good != leaving)];

    private bool IsFirm(int[] goods)
    {
        return goods.All(good => AddedBy(good) >= FirmGain);

        double AddedBy(int good) => evidence.Of(goods) - evidence.Of(Without(goods, good)) - evidence.Of([good]);
    }

    private bool TryToMove(int good, int[] doubtful)
    {
        var home = doubtful.First(block => blocks[block].Contains(good));
        var destinations = doubtful.Where(block => block != home).Take(MostDestinations);
        var moves = destinations.SelectMany(other => MovesOf(good, home, other)).Where(IsPossible);
        var promising = moves.OrderBy(AddedContradictions).Take(MovesWeighed);
        if (promising.MaxBy(GainOf) is not { } best || GainOf(best) < LeastGain)
            return false;

        blocks[best.Home] = best.NewHome;
        blocks[best.Other] = best.NewOther;
        return true;
    }

    private IEnumerable<Move> MovesOf(int good, int home, int other)
    {
        var leftBehind = Without(blocks[home], good);
        yield return new Move(home, other, leftBehind, [.. blocks[other], good]);
        foreach (var partner in blocks[other].Where(_ => leftBehind.Length > 0 || blocks[other].Length > 1))
            yield return new Move(home, other, [.. leftBehind, partner], [.. Without(blocks[other], partner), good]);
    }

    private bool IsPossible(Move move) =>
        Block.IsSmallEnough(move.NewHome, supply) && Block.IsSmallEnough(move.NewOther, supply);

    private int AddedContradictions(Move move) =>
        contradictions.Of(move.NewHome) + contradictions.Of(move.NewOther) - contradictions.Of(blocks[move.Other]);

    private double GainOf(Move move)
    {
        var before = evidence.Of(blocks[move.Home]) + evidence.Of(blocks[move.Other]);
        return evidence.Of(move.NewHome) + evidence.Of(move.NewOther) - before;
    }

    private sealed record Move(int Home, int Other, int[] NewHome, int[] NewOther);
}
