using Ica.Orchestrator.Bidding;

namespace Ica.Orchestrator.Rules.Checking;

internal static class CheckMapping
{
    /// <param name="given">The batch as it was sent.</param>
    public static V1.SubmissionError ToMessage(this Refusal refusal, V1.Submission given, Catalogue catalogue)
    {
        var error = refusal.Error.Under("submission");
        var message = new V1.SubmissionError { Field = error.Field, Reason = error.Reason };
        switch (refusal.List)
        {
            case BatchLists.Answers:
                message.QueryId = given.Answers[refusal.Position].QueryId;
                break;
            case BatchLists.WithdrawnAnswers:
                message.QueryId = given.WithdrawnAnswers[refusal.Position];
                break;
            case BatchLists.Bids:
                message.Bundle = IfReadable(given.Bids[refusal.Position].Bundle, catalogue);
                break;
            case BatchLists.WithdrawnBids:
                message.Bundle = IfReadable(given.WithdrawnBids[refusal.Position], catalogue);
                break;
            default:
                message.Bundle = refusal.StandingBid?.ToMessage();
                break;
        }

        return message;
    }

    public static V1.SubmissionWarning ToMessage(this Doubt doubt, AmountRanges ranges) =>
        new()
        {
            Kind = doubt.Kind,
            Entry = doubt.Entry.ToMessage(ranges),
            Reference = doubt.Reference,
        };

    public static V1.CheckedEntry ToMessage(this Entry entry, AmountRanges ranges)
    {
        var message = new V1.CheckedEntry
        {
            QueryId = entry.Query?.Id ?? 0,
            Bundle = entry.Bundle?.ToMessage(),
            Lowest = ToMessage(ranges.Lowest(entry)),
            Highest = ToMessage(ranges.Highest(entry)),
        };
        if (entry.Amount is { } amount)
            message.Amount = amount;
        return message;
    }

    private static V1.AmountBound ToMessage(Bound bound) =>
        new()
        {
            Amount = bound.Amount,
            Rule = bound.Rule,
            Round = bound.Round,
        };

    private static V1.Bundle? IfReadable(V1.Bundle? bundle, Catalogue catalogue)
    {
        try
        {
            return bundle.ToCore(catalogue, "").ToMessage();
        }
        catch (InputException)
        {
            return null;
        }
    }
}
