using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Bidding;

namespace Ica.Orchestrator.Rules.Checking;

/// <summary>Something that the rules allow, but that may be a slip.</summary>
/// <param name="Reference">The amount that the entry's was compared with, if any.</param>
internal sealed record Doubt(V1.WarningKind Kind, Entry Entry, double Reference = 0);

/// <summary>Finds possible slips from a bidder's own amounts and offers, so none tells of a rival.</summary>
internal sealed class Doubts
{
    private readonly Sale sale;
    private readonly Entry[] entries;
    private readonly ILookup<Bundle, double> amountsByBundle;
    private readonly UsualAmounts usual;

    /// <param name="entries">All that would stand in the open round.</param>
    public Doubts(History history, int bidder, Entry[] entries)
    {
        sale = history.Sale;
        this.entries = entries;

        var earlierBids = history.BidsOf(bidder).Select(sale.Restate);
        Report[] bids = [.. earlierBids, .. entries.Select(entry => entry.Bid).OfType<Report>()];
        amountsByBundle = bids.ToLookup(bid => bid.Bundle, bid => bid.Value);
        usual = new UsualAmounts(bids, sale.Catalogue);
    }

    private bool IsPurchase => sale.Ceilings is not null;

    /// <summary>Doubts about the batch's entries or, if it confirms, about all.</summary>
    public IEnumerable<Doubt> About(Submission submission)
    {
        var answered = submission.Answers.Select(answer => answer.QueryId).ToHashSet();
        var bidOn = submission.Bids.Select(bid => bid.Bundle).ToHashSet();
        return entries.Where(entry => submission.Confirms || IsInBatch(entry)).SelectMany(About);

        bool IsInBatch(Entry entry) =>
            entry.Query is { } query ? answered.Contains(query.Id) : bidOn.Contains(entry.Bundle!);
    }

    private IEnumerable<Doubt> About(Entry entry) =>
        entry switch
        {
            { Bid: null } => [new Doubt(V1.WarningKind.Unanswered, entry)],
            { Bid.Bundle.IsEmpty: true } => [new Doubt(V1.WarningKind.TakesNothing, entry)],
            { Query: DemandQuery } => [],
            _ => AboutAmount(entry, entry.Bid.Value),
        };

    private IEnumerable<Doubt> AboutAmount(Entry entry, Report bid)
    {
        if (entry.Query is Offer offer && IsWorseThanPrice(bid, offer))
            yield return new Doubt(V1.WarningKind.WorseThanPrice, entry, bid.Bundle.Cost(offer.Prices));

        var binding = IsPurchase ? amountsByBundle[bid.Bundle].Min() : amountsByBundle[bid.Bundle].Max();
        if (bid.Value != binding)
            yield return new Doubt(V1.WarningKind.WorseThanBindingBid, entry, binding);

        if (sale.Ceilings?.PriceOf(bid.Bundle).ToDouble() is { } ceiling && bid.Value > ceiling)
            yield return new Doubt(V1.WarningKind.AboveCeiling, entry, ceiling);

        if (usual.IsFarAbove(bid))
            yield return new Doubt(V1.WarningKind.FarAboveOthers, entry, usual.For(bid));
        else if (usual.IsFarBelow(bid))
            yield return new Doubt(V1.WarningKind.FarBelowOthers, entry, usual.For(bid));
    }

    /// <summary>Prices are not whole units of the currency, so a bidder who states the price has rounded it.</summary>
    private bool IsWorseThanPrice(Report choice, Offer offer)
    {
        var price = choice.Bundle.Cost(offer.Prices);
        var loss = IsPurchase ? choice.Value - price : price - choice.Value;
        return loss > sale.Currency.Unit / 2;
    }
}
