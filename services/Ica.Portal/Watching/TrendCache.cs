using Microsoft.Extensions.Caching.Memory;

namespace Ica.Portal.Watching;

/// <summary>
/// Spares a live page the reading of the whole history: within a round nothing is read, and after it only that round.
/// It checks no access, so ask it only about a sale that the orchestrator has just shown to the visitor.
/// </summary>
internal sealed class TrendCache : IDisposable
{
    /// <summary>Each is a price and a count, so this is about 24 MB.</summary>
    private const int MostRoundsTimesGoods = 2_000_000;

    private static readonly TimeSpan Lifetime = TimeSpan.FromMinutes(10);

    private readonly MemoryCache cache = new(new MemoryCacheOptions { SizeLimit = MostRoundsTimesGoods });

    public async Task<Trends> OfAsync(V1.Auction sale, SaleHistory history)
    {
        if (sale.Spec.Mechanism is not (V1.Mechanism.Offers or V1.Mechanism.Cca))
            return Trends.None;

        var known = cache.Get<Entry>(sale.Id);
        var stage = new Stage(sale.Round, sale.State, sale.HasOpenRound(), sale.Warnings.Count);
        if (known?.Stage == stage)
            return known.Trends;

        var trends = await ReadOnAsync(known?.Trends ?? Trends.None, sale, history);
        var size = (trends.Demand.Length + 1) * sale.Spec.Catalogue.Goods.Count;
        var options = new MemoryCacheEntryOptions { Size = size, SlidingExpiration = Lifetime };
        cache.Set(sale.Id, new Entry(stage, trends), options);
        return trends;
    }

    public void Dispose() => cache.Dispose();

    private static async Task<Trends> ReadOnAsync(Trends known, V1.Auction sale, SaleHistory history)
    {
        if (known.LastClosing is { } closing)
        {
            // The closing is gone if the database was restored from a backup.
            var rest = await history.ReadAsync(SaleHistory.EventOf(closing).Number, sale.LastEvent);
            if (closing.Equals(rest.FirstOrDefault()))
                return known.With(rest, sale.Spec);
        }

        return Trends.None.With(await history.ReadAsync(first: 1, sale.LastEvent), sale.Spec);
    }

    /// <summary>The trends stay the same while this does. A loss of events adds a warning.</summary>
    private sealed record Stage(int Round, V1.AuctionState State, bool HasOpenRound, int Warnings);

    private sealed record Entry(Stage Stage, Trends Trends);
}
