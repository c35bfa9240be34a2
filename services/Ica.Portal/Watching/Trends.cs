using Ica.Reports.Auctions;

namespace Ica.Portal.Watching;

/// <summary>What the plots need of a sale's history.</summary>
/// <param name="LastClosing">The latest event that closed a round, from which the history is read on.</param>
internal sealed record Trends(RoundDemand[] Demand, RoundStanding[] Standings, V1.ChainedEvent? LastClosing)
{
    public static Trends None { get; } = new([], [], LastClosing: null);

    /// <param name="links">The history from <see cref="LastClosing"/> on, or all of it if there is none.</param>
    /// <param name="spec">The sale's rules.</param>
    public Trends With(IReadOnlyList<V1.ChainedEvent> links, V1.AuctionSpec spec)
    {
        V1.Event[] events = [.. links.Select(SaleHistory.EventOf)];
        var created = new V1.Event { Created = new() { Spec = spec } };
        var rest = new V1.AuctionExport { Events = { created, events } };

        // A round's standing comes after its closing, so it may be read a second time.
        var standings = Standings.Concat(Reports.Auctions.Standings.ByRound(rest)).Distinct();
        var closing = Array.FindLastIndex(events, entry => entry.RoundClosed is not null);
        return new([.. Demand, .. DemandByRound.Of(rest.Events)], [.. standings], links.ElementAtOrDefault(closing));
    }
}
