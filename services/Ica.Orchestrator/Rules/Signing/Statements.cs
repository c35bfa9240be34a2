using Google.Protobuf.WellKnownTypes;
using Ica.Contracts.Signatures;
using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Messages;

namespace Ica.Orchestrator.Rules.Signing;

/// <summary>What a signed sale states. Bidders see it, so it holds nothing of a rival and no event number.</summary>
internal static class Statements
{
    /// <summary>All that needs no private key. Null if the sale is not signed.</summary>
    public static V1.Signing? Published(History history)
    {
        if (history.Commitments is not { } commitments)
            return null;

        return new V1.Signing
        {
            PublicKey = commitments.Key.Pem,
            KeyFingerprint = commitments.Key.Fingerprint,
            SeedCommitment = commitments.SeedHash,
            RevealedSeed = IsOver(history) ? commitments.Reveal(history.Sale) : null,
        };
    }

    /// <summary>Null unless the sale is signed and over.</summary>
    public static V1.Statement? FinalRecordOf(History history)
    {
        if (history.Commitments is not { } commitments || !IsOver(history))
            return null;

        var statement = About(history, commitments);
        statement.FinalRecord = new V1.FinalRecord
        {
            State = history.State,
            Time = history.LastEventAt.ToTimestamp(),
            LastHash = Convert.ToHexStringLower(history.LastHash.Span),
            RevealedSeed = commitments.Reveal(history.Sale),
        };
        return statement;
    }

    /// <summary>Null if the sale is not signed.</summary>
    public static V1.Statement? ReceiptOf(History history, int bidder, V1.SubmitResponse recorded)
    {
        if (history.Commitments is not { } commitments)
            return null;

        var statement = About(history, commitments);
        statement.Receipt = ContentOf(history, bidder, recorded);
        return statement;
    }

    /// <summary>What a receipt states, whether or not it is signed.</summary>
    public static V1.SubmissionReceipt ContentOf(History history, int bidder, V1.SubmitResponse recorded)
    {
        var sale = history.Sale;
        var queries = QueriesBehind(recorded.Submission, bidder, history);
        return new V1.SubmissionReceipt
        {
            Bidder = sale.BidderNames[bidder],
            Time = recorded.Time,
            EventHash = recorded.Receipt,
            Submission = recorded.Submission,
            Queries = { queries.Select(query => sale.Restate(query).ToMessage()) },
            Goods = { sale.Catalogue.Goods.Select(good => good.Name) },
            Direction = sale.Spec.Direction,
        };
    }

    private static bool IsOver(History history) => history.Ending is not null;

    private static V1.Statement About(History history, Commitments commitments) =>
        new()
        {
            FormatVersion = SignedFile.FormatVersion,
            AuctionId = history.Id,
            AuctionName = history.Sale.Name,
            SeedCommitment = commitments.SeedHash,
        };

    private static IEnumerable<Query> QueriesBehind(V1.Submission submission, int bidder, History history)
    {
        var round = history.RoundNumbered(submission.Round);
        var answered = submission.Answers.Select(answer => answer.QueryId);
        var ids = answered.Concat(submission.WithdrawnAnswers).ToHashSet();
        return round.QueriesOf(bidder).Where(query => ids.Contains(query.Id));
    }
}
