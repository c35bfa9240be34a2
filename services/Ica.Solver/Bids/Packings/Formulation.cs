using System.Numerics;

namespace Ica.Solver.Bids.Packings;

/// <summary>
/// Bids as a packing. A bid's weight is its surplus and then its priority, written as one number with enough room
/// between them that no sum of priorities outweighs a step of surplus.
/// </summary>
internal sealed class Formulation
{
    private readonly Bid[][] bids;
    private readonly Bid[] byId;
    private readonly int[] bidderById;

    /// <summary>Divides every surplus.</summary>
    private readonly BigInteger divisor;

    private readonly long weightOfStep;

    public Formulation(Bid[][] bids, int[] units, bool breaksTies)
    {
        this.bids = bids;
        Bid[] all = [.. bids.SelectMany(own => own)];
        divisor = Bid.CommonDivisor(all);

        var highestPriorities = bids.Select(own => own.Length == 0 ? 0 : own.Max(bid => bid.Priority));
        weightOfStep = breaksTies ? 1 + highestPriorities.Sum() : 1;

        var idCount = all.Length == 0 ? 0 : 1 + all.Max(bid => bid.Id);
        byId = new Bid[idCount];
        bidderById = new int[idCount];
        Weights = new BigInteger[idCount];
        for (var bidder = 0; bidder < bids.Length; bidder++)
        {
            foreach (var bid in bids[bidder])
            {
                byId[bid.Id] = bid;
                bidderById[bid.Id] = bidder;
                Weights[bid.Id] = bid.Surplus / divisor * weightOfStep + (breaksTies ? bid.Priority : 0);
            }
        }

        Row[] rows = [.. BidderRows(units.Length), .. GoodRows(all, units)];
        Packing = new([.. all.Select(bid => bid.Id)], [.. all.Select(bid => Weights[bid.Id])], rows);
    }

    public Packing Packing { get; }

    /// <summary>By bid id.</summary>
    public BigInteger[] Weights { get; }

    /// <summary>The highest surplus of an allocation that is no heavier than this.</summary>
    public BigInteger SurplusWithin(BigInteger weight) => weight / weightOfStep * divisor;

    /// <summary>The weight if each bidder won the heaviest of its bids among these.</summary>
    public BigInteger HighestWeight(int[] ids)
    {
        var highest = new Dictionary<int, int>();
        foreach (var id in ids)
        {
            if (!highest.TryGetValue(bidderById[id], out var other) || Weights[id] > Weights[other])
                highest[bidderById[id]] = id;
        }

        return highest.Values.Sum(id => Weights[id]);
    }

    /// <summary>Bids that are not in the contest weigh nothing.</summary>
    public BigInteger WeightOf(HashSet<int> ids) => ids.Sum(id => id < Weights.Length ? Weights[id] : 0);

    public Bid?[] Winners(IEnumerable<int> ids)
    {
        var winners = new Bid?[bids.Length];
        foreach (var id in ids)
            winners[bidderById[id]] = byId[id];
        return winners;
    }

    private static IEnumerable<Row> GoodRows(Bid[] all, int[] units)
    {
        List<int>[] columns = [.. units.Select(_ => new List<int>())];
        List<int>[] counts = [.. units.Select(_ => new List<int>())];
        for (var j = 0; j < all.Length; j++)
        {
            var bundle = all[j].Bundle;
            for (var lot = 0; lot < bundle.Goods.Length; lot++)
            {
                columns[bundle.Goods[lot]].Add(j);
                counts[bundle.Goods[lot]].Add(bundle.Counts[lot]);
            }
        }

        return units.Select((limit, good) => new Row(RowKind.Good, good, [.. columns[good]], [.. counts[good]], limit));
    }

    private List<Row> BidderRows(int firstKey)
    {
        var rows = new List<Row>();
        var first = 0;
        foreach (var own in bids.Where(own => own.Length > 0))
        {
            int[] columns = [.. Enumerable.Range(first, own.Length)];
            rows.Add(new(RowKind.Bidder, firstKey + own[0].Group, columns, Row.Ones(own.Length), Limit: 1));
            first += own.Length;
        }

        return rows;
    }
}
