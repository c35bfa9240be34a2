namespace Ica.Contracts.Signatures;

/// <summary>Holds a bidder's signed file against an export that has passed the audit.</summary>
internal static class HistoryCheck
{
    /// <summary>The event that the file vouches for.</summary>
    /// <exception cref="SignatureException">The history does not hold it.</exception>
    public static V1.Event EventIn(this SignedFile file, V1.AuctionExport export)
    {
        var created = export.Events[0].Created;
        var statement = file.Statement;
        if (statement.AuctionId != created.AuctionId)
            throw new SignatureException("it is of another auction");
        if (file.Key != PublicKey.Parse(created.PublicKey))
            throw new SignatureException("it is not signed with the key that this history publishes");
        if (statement.SeedCommitment != created.SeedCommitment)
            throw new SignatureException("the sale signed another seed commitment than this history holds");

        return statement.Receipt is { } receipt ? EventOf(receipt, export) : LastEventOf(statement.FinalRecord, export);
    }

    private static V1.Event EventOf(V1.SubmissionReceipt receipt, V1.AuctionExport export)
    {
        var position = export.Chain.Select(HashOf).ToList().IndexOf(receipt.EventHash);
        if (position < 0)
            throw Omission(receipt, export);

        var entry = export.Events[position];
        if (!Records(entry, receipt, export.Events[0].Created.Spec))
            throw new SignatureException($"event {entry.Number} does not hold the submission that the sale signed");
        return entry;
    }

    private static bool Records(V1.Event entry, V1.SubmissionReceipt receipt, V1.AuctionSpec spec) =>
        entry.ReportsReceived is { } received
        && spec.Bidders[received.Bidder].Name == receipt.Bidder
        && received.Submission.Equals(receipt.Submission)
        && entry.Time.Equals(receipt.Time);

    private static SignatureException Omission(V1.SubmissionReceipt receipt, V1.AuctionExport export)
    {
        var mayBeEarlier = export.FinalRecord is "" && export.Events[^1].Time <= receipt.Time;
        var doubt = mayBeEarlier ? "; it has no final record, and may have been exported before the submission" : "";
        return new SignatureException($"the sale signed this submission, but the history omits it{doubt}");
    }

    private static V1.Event LastEventOf(V1.FinalRecord record, V1.AuctionExport export)
    {
        if (record.LastHash != HashOf(export.Chain[^1]))
            throw new SignatureException("the sale signed another last hash than this history has");
        return export.Events[^1];
    }

    private static string HashOf(V1.ChainedEvent link) => Convert.ToHexStringLower(link.Hash.Span);
}
