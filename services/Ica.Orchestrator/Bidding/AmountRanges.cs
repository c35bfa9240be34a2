using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Mechanisms;
using Ica.Orchestrator.Rules.Deposits;

namespace Ica.Orchestrator.Bidding;

/// <summary>The range of each of a bidder's amounts in the open round, under all rules together.</summary>
internal sealed class AmountRanges
{
    private static readonly Bound Zero = new(0, V1.BoundRule.NotNegative, "zero");

    private readonly Sale sale;
    private readonly Bound largest;
    private readonly IAmountRule[] rulesOfAnswers;
    private readonly IAmountRule[] rulesOfOwnBids;

    /// <param name="ownBids">All that would stand.</param>
    public AmountRanges(History history, int bidder, IReadOnlyList<Report> ownBids)
    {
        sale = history.Sale;
        largest = new Bound(sale.LargestAmount, V1.BoundRule.LargestAmount, "the largest amount");

        var rulesOfMechanism = MechanismRegistry.MechanismOf(sale).AmountRules(history, bidder, ownBids);
        rulesOfAnswers = [new Deposit(sale, bidder)];
        rulesOfOwnBids = [.. rulesOfAnswers, new BindingBids(history, bidder), .. rulesOfMechanism];
    }

    public Bound Lowest(Entry entry) => LowerBounds(entry).Append(Zero).MaxBy(bound => bound.Amount)!;

    public Bound Highest(Entry entry) => UpperBounds(entry).Append(largest).MinBy(bound => bound.Amount)!;

    /// <summary>Refuses an amount that is out of its range, and names the tightest bound that it breaks.</summary>
    public void Check(Entry entry, string field)
    {
        var amount = entry.Amount;
        var brokenFloors = LowerBounds(entry).Where(bound => amount < bound.Amount - bound.Slack);
        if (brokenFloors.MaxBy(bound => bound.Amount) is { } floor)
            throw new InputException(field, $"cannot go below {floor.Description}");

        var brokenCaps = UpperBounds(entry).Where(bound => amount > bound.Amount + bound.Slack);
        if (brokenCaps.MinBy(bound => bound.Amount) is { } cap)
            throw new InputException(field, WhyTooHigh(entry, cap));
    }

    private string WhyTooHigh(Entry entry, Bound cap)
    {
        if (sale.Ceilings is not null)
            return $"the cost cannot go above {cap.Description}";

        return entry.Query is DemandQuery
            ? $"costs {entry.Amount}, which is above {cap.Description}"
            : $"a bid of {entry.Amount} is above {cap.Description}";
    }

    private IEnumerable<Bound> LowerBounds(Entry entry) =>
        RulesOf(entry).Select(rule => rule.Lowest(entry.Bundle ?? Bundle.Empty)).OfType<Bound>();

    private IEnumerable<Bound> UpperBounds(Entry entry) =>
        RulesOf(entry).Select(rule => rule.Highest(entry.Bundle ?? Bundle.Empty)).OfType<Bound>();

    private IAmountRule[] RulesOf(Entry entry) => entry.Query is null ? rulesOfOwnBids : rulesOfAnswers;
}
