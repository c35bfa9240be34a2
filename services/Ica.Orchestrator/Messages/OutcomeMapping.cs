using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Messages;

/// <summary>Maps allocations and outcomes, and the time that they took.</summary>
internal static class OutcomeMapping
{
    public static V1.Allocation ToMessage(this Allocation allocation) =>
        new() { Bundles = { allocation.Bundles.Select(bundle => bundle.ToMessage()) } };

    public static Allocation ToDomain(this V1.Allocation allocation) =>
        new([.. allocation.Bundles.Select(bundle => bundle.ToCore())]);

    public static V1.Outcome ToMessage(this Outcome outcome)
    {
        var message = new V1.Outcome { Awards = { outcome.Awards.Select(award => award.ToMessage()) } };
        if (outcome.WelfareBound is { } bound)
            message.WelfareBound = bound;
        message.Gap = outcome.Gap?.ToMessage();
        return message;
    }

    public static Outcome ToDomain(this V1.Outcome outcome) =>
        new([.. outcome.Awards.Select(award => award.ToCore())])
        {
            WelfareBound = outcome.HasWelfareBound ? outcome.WelfareBound : null,
            Gap = outcome.Gap?.ToDomain(),
        };

    public static V1.Gap ToMessage(this Gap gap) =>
        new()
        {
            Total = gap.Total,
            Bound = gap.Bound,
            AllocationProven = gap.IsAllocationProven,
            PaymentsProven = gap.ArePaymentsProven,
        };

    public static Gap ToDomain(this V1.Gap gap) => new(gap.Total, gap.Bound, gap.AllocationProven, gap.PaymentsProven);

    public static V1.Standing ToMessage(this Standing standing)
    {
        var message = new V1.Standing { Welfare = standing.Welfare };
        if (standing.WelfareBound is { } bound)
            message.WelfareBound = bound;
        return message;
    }

    public static Standing ToDomain(this V1.Standing standing) =>
        new(standing.Welfare, standing.HasWelfareBound ? standing.WelfareBound : null);

    public static V1.Timing ToMessage(this Timing timing) =>
        new()
        {
            TrainingSeconds = timing.TrainingSeconds,
            SolvingSeconds = timing.SolvingSeconds,
            Problems = timing.Problems,
        };

    public static Timing ToDomain(this V1.Timing? timing) =>
        timing is null ? default : new Timing(timing.TrainingSeconds, timing.SolvingSeconds, timing.Problems);
}
