using Ica.Contracts.Signatures;
using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Rules.Signing;

/// <summary>Checks a sale's seed against its commitment, and its final record against its history.</summary>
internal static class SigningAudit
{
    /// <param name="finalRecord">Empty if the export has none. That is no fault, but the caller must say so.</param>
    public static void Check(History history, string finalRecord)
    {
        var hasKey = history.Commitments is not null;
        if (history.Sale.Spec.Signed != hasKey)
            throw new AuditFaultException("the specification and the first event differ on whether the sale is signed");

        if (history.Commitments is { } commitments)
            CheckSeed(commitments, history.Sale);
        if (finalRecord is not "")
            CheckFinalRecord(Verify(finalRecord), history);
    }

    private static void CheckSeed(Commitments commitments, Sale sale)
    {
        if (SeedCommitment.Of(commitments.Reveal(sale)) != commitments.SeedHash)
            throw new AuditFaultException("the seed is not the one to which the sale committed");
    }

    private static void CheckFinalRecord(SignedFile record, History history)
    {
        if (record.Key != history.Commitments?.Key)
            throw new AuditFaultException("the final record is not signed with the key that the sale published");
        if (!record.Statement.Equals(Statements.FinalRecordOf(history)))
            throw new AuditFaultException("the history is not the one that the final record signs");
    }

    private static SignedFile Verify(string finalRecord)
    {
        try
        {
            return SignedFile.Verify(finalRecord);
        }
        catch (SignatureException error)
        {
            throw new AuditFaultException($"the final record does not verify: {error.Message}");
        }
    }
}
