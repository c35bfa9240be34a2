using System.Security.Cryptography;
using Google.Protobuf;
using Ica.Files;
using Ica.Reports;

namespace Ica.Portal.Watching;

/// <summary>An amount on a bundle that a bidder has stated, and that the auctioneer could strike.</summary>
internal sealed record StandingBid(V1.Report Bid, bool IsOfOpenRound)
{
    /// <summary>Names the bid in an address, which a bundle of many goods would not fit.</summary>
    public string Key => Convert.ToHexStringLower(SHA256.HashData(Bid.ToByteArray()));

    public string Amount => Money.AsStated(Bid.Value);

    /// <summary>Those of the open round first, and then the highest first, where a slip of the finger shows.</summary>
    public static StandingBid[] AllIn(V1.BidderView view)
    {
        var open = OfOpenRound(view).Distinct().Select(bid => new StandingBid(bid.ToMessage(), IsOfOpenRound: true));
        var binding = view.Reports.Select(bid => new StandingBid(bid, IsOfOpenRound: false));
        return [.. HighestFirst(open), .. HighestFirst(binding)];
    }

    public NamedBundle Goods(Catalogue catalogue) => new(Bid.Bundle.ToCore(), catalogue);

    private static IEnumerable<StandingBid> HighestFirst(IEnumerable<StandingBid> bids) =>
        bids.OrderByDescending(standing => standing.Bid.Value);

    private static IEnumerable<Report> OfOpenRound(V1.BidderView view)
    {
        if (view.OpenRound is not { } round)
            return [];

        var chosen = round.Answers.Select(answer => ChoiceIn(answer, view)).OfType<Report>();
        return chosen.Concat(new RoundEntries(round).Standing).Where(bid => !bid.Bundle.IsEmpty);
    }

    /// <summary>Whoever demands a bundle bids what it costs. Null for the answer to a value query.</summary>
    private static Report? ChoiceIn(V1.Answer answer, V1.BidderView view)
    {
        if (answer.Choice is { } choice)
            return new Report(choice.Bundle.ToCore(), choice.Value);
        if (answer.Demand?.ToCore() is not { } demand)
            return null;

        var prices = view.OpenRound.Queries.First(query => query.Id == answer.QueryId).Prices;
        var cost = ExactAmount.Cost(demand, [.. prices.Amounts]);
        return new Report(demand, cost.RoundedDownTo(view.CurrencyUnit).ToDouble());
    }
}
