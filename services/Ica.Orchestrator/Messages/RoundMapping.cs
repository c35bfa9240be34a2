using Google.Protobuf.WellKnownTypes;
using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Backends;

namespace Ica.Orchestrator.Messages;

/// <summary>Maps the event that opens a round, with all that a mechanism keeps in it.</summary>
internal static class RoundMapping
{
    public static V1.RoundOpened ToMessage(RoundOpened opened)
    {
        var plan = opened.Plan;
        return new V1.RoundOpened
        {
            Round = opened.Round,
            Deadline = opened.Deadline?.ToTimestamp(),
            Timing = opened.Timing.ToMessage(),
            Queries = { plan.Queries.Select(ToMessage) },
            Supplementary = plan.IsSupplementary,
            EconomyBundles = { plan.EconomyBundles.Select(ToMessage) },
            Allocations = { plan.Allocations.Select(ToMessage) },
            LearnerStates = { plan.LearnerStates.Select(state => state.Message) },
            Standing = plan.Standing?.ToMessage(),
            MarketPrices = plan.MarketPrices is { } prices ? new() { Amounts = { prices } } : null,
            Blocks = { plan.Blocks },
        };
    }

    public static RoundOpened ToDomain(V1.RoundOpened opened)
    {
        var plan = new RoundPlan([.. opened.Queries.Select(ToDomain)])
        {
            IsSupplementary = opened.Supplementary,
            EconomyBundles = [.. opened.EconomyBundles.Select(ToDomain)],
            Allocations = [.. opened.Allocations.Select(ToDomain)],
            LearnerStates = [.. opened.LearnerStates.Select(state => new LearnerState(state))],
            Standing = opened.Standing?.ToDomain(),
            MarketPrices = opened.MarketPrices?.Amounts.ToArray(),
            Blocks = [.. opened.Blocks],
        };
        return new RoundOpened(opened.Round, plan, opened.Deadline?.ToDateTimeOffset(), opened.Timing.ToDomain());
    }

    private static V1.QueryList ToMessage(IReadOnlyList<Query> queries) =>
        new() { Queries = { queries.Select(query => query.ToMessage()) } };

    private static Query[] ToDomain(V1.QueryList list) => [.. list.Queries.Select(query => query.ToDomain())];

    private static V1.EconomyBundle ToMessage(EconomyBundle entry)
    {
        var message = new V1.EconomyBundle { Bidder = entry.Bidder, Bundle = entry.Bundle.ToMessage() };
        if (entry.Economy.Absent is { } absent)
            message.AbsentBidder = absent;
        return message;
    }

    private static EconomyBundle ToDomain(V1.EconomyBundle entry)
    {
        var economy = entry.HasAbsentBidder ? Economy.Without(entry.AbsentBidder) : Economy.Main;
        return new EconomyBundle(economy, entry.Bidder, entry.Bundle.ToCore());
    }

    private static V1.EconomyAllocation ToMessage(EconomyAllocation entry)
    {
        var message = new V1.EconomyAllocation { Allocation = entry.Allocation.ToMessage() };
        if (entry.Economy.Absent is { } absent)
            message.AbsentBidder = absent;
        return message;
    }

    private static EconomyAllocation ToDomain(V1.EconomyAllocation entry)
    {
        var economy = entry.HasAbsentBidder ? Economy.Without(entry.AbsentBidder) : Economy.Main;
        return new EconomyAllocation(economy, entry.Allocation.ToDomain());
    }
}
