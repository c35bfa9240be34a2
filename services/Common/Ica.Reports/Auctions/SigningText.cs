using Ica.Contracts.Signatures;

namespace Ica.Reports.Auctions;

/// <summary>A sale's key, seed commitment and signed files in words.</summary>
internal static class SigningText
{
    private const string Promise = "Receipts and the final record are signed";

    /// <summary>For a sale that is being created. Nothing if it is not signed.</summary>
    public static string[] Terms(V1.Auction auction) =>
        auction is { Spec.Signed: true, Signing: null } ? [$"{Promise}."] : Lines(auction.Signing);

    /// <summary>Nothing if the sale is not signed.</summary>
    public static string[] Lines(V1.Signing? signing)
    {
        if (signing is null)
            return [];

        string[] seed = signing.RevealedSeed is { } revealed ? [Seed(revealed, signing.SeedCommitment)] : [];
        return [$"{Promise} with key {signing.KeyFingerprint}", $"Seed commitment {signing.SeedCommitment}", .. seed];
    }

    /// <summary>Whether an export is signed. It always says, so that a stripped signature shows.</summary>
    public static string Signature(V1.AuctionExport export)
    {
        const string Consequence = "so only a receipt or a published last hash ties it to the sale";
        if (PublicKey.Parse(export.Events[0].Created.PublicKey) is not { } key)
            return $"The record is not signed, {Consequence}.";
        if (export.FinalRecord is not "")
            return $"The final record is signed with key {key.Fingerprint}.";

        return $"The record is NOT SIGNED, though the sale published key {key.Fingerprint}: "
            + "the sale was not over, the server lacked the key, or the signature was removed.";
    }

    public static string Describe(V1.Statement statement)
    {
        var id = statement.AuctionId;
        var auction = statement.AuctionName is "" ? $"auction {id}" : $"{statement.AuctionName} ({id})";
        if (statement.Receipt is { } receipt)
        {
            var sent = receipt.Submission;
            var confirmation = sent.Confirm ? ", and confirmed" : "";
            return $"{receipt.Bidder} in {auction}, round {sent.Round}, at {AuctionText.Time(receipt.Time)}: "
                + $"sent {AuctionText.Contents(sent)}{confirmation}. Receipt {receipt.EventHash}";
        }

        var record = statement.FinalRecord;
        return $"Final record of {auction}: {record.State.Spelling()} at {AuctionText.Time(record.Time)}. "
            + $"Last hash: {record.LastHash}";
    }

    public static string Seed(V1.RevealedSeed revealed, string commitment)
    {
        var verdict = SeedCommitment.Of(revealed) == commitment ? "matches" : "DOES NOT MATCH";
        return $"Seed {revealed.Seed}, with salt {revealed.Salt}, {verdict} the commitment.";
    }
}
