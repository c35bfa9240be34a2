using Grpc.Core;
using Ica.Contracts.Signatures;
using Ica.Hosting;
using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Rules.Signing;

/// <summary>
/// Signs what a history already holds, with the key that its sale published. A missing key therefore costs a signature
/// and never a bid, and the same call gives the signature once the key is back.
/// </summary>
internal sealed class Signer(KeyRing keys)
{
    public void RequireKeyFor(Sale sale)
    {
        const string NoKey =
            $"spec.signed: this server has no signing key; its operator must set {KeyRing.SettingName}";
        if (sale.Spec.Signed && !keys.CanSignNewSales)
            throw Errors.Of(StatusCode.FailedPrecondition, NoKey);
    }

    /// <summary>Null if the sale is not to be signed.</summary>
    public Commitments? Commit(Sale sale) =>
        sale.Spec.Signed ? Commitments.Draw(keys.ForNewSale().Public, sale.Seed) : null;

    /// <summary>Null if the sale is not signed.</summary>
    public V1.Signing? SigningOf(History history)
    {
        var signing = Statements.Published(history);
        signing?.FinalRecord = Sign(Statements.FinalRecordOf(history), history);
        return signing;
    }

    /// <summary>Empty if the sale is not signed, or its key is missing.</summary>
    public string ReceiptFor(History history, int bidder, V1.SubmitResponse recorded) =>
        Sign(Statements.ReceiptOf(history, bidder, recorded), history);

    public string[] WarningsOf(History history)
    {
        if (history.Commitments is not { Key: var key } || keys.Find(key) is not null)
            return [];

        var remedy = $"add it to {KeyRing.SettingName}; until then bids are recorded, but nothing is signed";
        return [$"this server lacks the sale's signing key {key.Fingerprint}: {remedy}"];
    }

    private string Sign(V1.Statement? statement, History history)
    {
        if (statement is null || keys.Find(history.Commitments!.Key) is not { } key)
            return "";
        return SignedFile.Write(statement, key);
    }
}
