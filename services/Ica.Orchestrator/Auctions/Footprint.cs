using Ica.Orchestrator.Rules.Actions;

namespace Ica.Orchestrator.Auctions;

/// <summary>Estimates how many bytes of memory the parts of a history take, from the sizes of their objects.</summary>
internal static class Footprint
{
    /// <summary>A request's entry in a <see cref="SubmissionIndex"/>.</summary>
    public const long OfRequest = 250;

    /// <summary>A bid, query or answer without its goods, with its nodes in the collections that hold it.</summary>
    private const long EntryBytes = 300;

    /// <summary>A good's number and its count.</summary>
    private const long LotBytes = 2 * sizeof(int);

    /// <summary>How many times larger a message is as objects than as it is stored.</summary>
    private const long Inflation = 10;

    public static long Of(Sale sale) => Inflation * sale.Spec.CalculateSize() + EntryBytes * sale.Bidders.Length;

    public static long Of(RoundPlan plan)
    {
        var queries = plan.Queries.Sum(asked => asked.Sum(Of));
        var economyBundles = plan.EconomyBundles.Sum(elicited => Of(elicited.Bundle));
        var allocations = plan.Allocations.Sum(found => found.Allocation.Bundles.Sum(Of));
        var learnerStates = plan.LearnerStates.Sum(state => (long)state.Message.CalculateSize());
        var market = sizeof(double) * (plan.MarketPrices?.Length ?? 0) + sizeof(int) * plan.Blocks.Count;
        return queries + economyBundles + allocations + learnerStates + market;
    }

    public static long Of(V1.SaleFindings? findings) => Inflation * (findings?.CalculateSize() ?? 0);

    public static long Of(ActionEvent action) =>
        EntryBytes + sizeof(char) * ActionMapping.ToMessage(action).CalculateSize();

    public static long Of(Sheet sheet) => sheet.Answers.Values.Sum(Of) + sheet.Bids.Sum(bid => Of(bid.Bundle));

    private static long Of(Query query) =>
        query switch
        {
            ValueQuery asked => Of(asked.Bundle),
            DemandQuery asked => EntryBytes + sizeof(double) * asked.Prices.Length,
            Offer offer => Of(offer.Available) + Of(offer.Suggestion) + sizeof(double) * offer.Prices.Length,
            _ => EntryBytes,
        };

    private static long Of(Answer answer) =>
        answer switch
        {
            DemandAnswer demand => Of(demand.Bundle),
            // The bidder's record holds a choice twice: with its offer, and as a value.
            ChoiceAnswer chosen => EntryBytes + Of(chosen.Choice.Bundle),
            _ => EntryBytes,
        };

    private static long Of(Bundle bundle) => EntryBytes + LotBytes * bundle.Goods.Length;
}
