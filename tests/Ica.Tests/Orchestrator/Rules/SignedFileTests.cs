using System.Formats.Asn1;
using System.Security.Cryptography;
using System.Text;
using Google.Protobuf;
using Ica.Contracts.Signatures;
using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Rules.Signing;
using Ica.Orchestrator.Storage;
using Ica.Reports.Auctions;

namespace Ica.Tests.Orchestrator.Rules;

/// <summary>What a third party can tell from the files alone.</summary>
public sealed class SignedFileTests(SignedSale sale) : IClassFixture<SignedSale>, IDisposable
{
    private const string SignatureStart = "-----BEGIN SIGNATURE-----";

    private readonly Scratch scratch = new();

    [Fact]
    public async Task A_receipt_shows_what_was_submitted_and_nothing_of_a_rival()
    {
        var verified = await Command.RunAsync("verify", sale.Receipt, "--public-key", sale.PublicKey);

        Assert.Matches(@"own\W+lot 0:2, lot 1\W+1,234\.5", verified.Succeeded().Output);
        string[] secrets = ["rival-1", $"{LiveSale.Seed}", sale.Export().Events[0].Created.SeedSalt, "number"];
        Assert.All(secrets, secret => Assert.DoesNotContain(secret, File.ReadAllText(sale.Receipt)));
    }

    [Fact]
    public async Task The_audit_finds_the_files_that_a_bidder_kept()
    {
        var fingerprint = sale.Key.Public.Fingerprint;
        string[] kept = ["--receipt", sale.Receipt, "--receipt", sale.FinalRecord];

        var audit = await Command.RunAsync($"auction audit --public-key {fingerprint}", [sale.History, .. kept]);

        Assert.Contains("The receipt is event 3: rival-0 sent", audit.Succeeded().Output);
        Assert.Contains($"The final record is signed with key {fingerprint}", audit.Output);
    }

    [SkippableFact]
    public async Task OpenSSL_verifies_a_receipt()
    {
        var text = File.ReadAllText(sale.Receipt);
        var signed = scratch.Write("signed", text[..text.IndexOf(SignatureStart, StringComparison.Ordinal)]);
        var signature = scratch.Write("signature", SignatureIn(text));

        string[] arguments = ["dgst", "-sha256", "-verify", sale.PublicKey, "-signature", signature, signed];
        var verdict = await Child.RunAsync(Repository.Tool("openssl"), arguments);

        Assert.Contains("Verified OK", verdict);
    }

    [Fact]
    public void A_change_to_any_byte_of_a_receipt_is_detected()
    {
        var accepted = Changes(File.ReadAllBytes(sale.Receipt)).Where(IsAccepted);

        Assert.Empty(accepted.Select(Encoding.UTF8.GetString));

        static bool IsAccepted(byte[] file) =>
            Record.Exception(() => SignedFile.Verify(file)) is not SignatureException;
    }

    [Fact]
    public async Task A_change_to_any_byte_of_an_export_is_detected()
    {
        var original = File.ReadAllBytes(sale.History);
        Assert.True(await PassesAsync(original));

        foreach (var changed in Changes(original))
            Assert.False(await PassesAsync(changed), Encoding.UTF8.GetString(changed));
    }

    [Fact]
    public async Task An_export_that_is_only_spelled_differently_is_called_so()
    {
        var oneLine = scratch.Write("history.json", sale.Export().ToString());

        AssertFailed("its content is as signed", await Command.RunAsync("auction audit", oneLine));
    }

    [Fact]
    public void The_twin_of_a_signature_is_refused_though_it_is_valid()
    {
        var text = File.ReadAllText(sale.Receipt);
        var signed = text[..text.IndexOf(SignatureStart, StringComparison.Ordinal)];
        var twin = TwinOf(SignatureIn(text));
        using var key = ECDsa.Create();
        key.ImportFromPem(sale.Key.Public.Pem);

        const DSASignatureFormat Der = DSASignatureFormat.Rfc3279DerSequence;
        Assert.True(key.VerifyData(Encoding.UTF8.GetBytes(signed), twin, HashAlgorithmName.SHA256, Der));
        var withTwin = signed + PemEncoding.WriteString("SIGNATURE", twin) + "\n";
        Assert.Throws<SignatureException>(() => SignedFile.Verify(withTwin));
    }

    [Fact]
    public async Task A_receipt_shows_that_a_history_omits_it_even_if_the_operator_signs_that_history()
    {
        var export = sale.Export();
        export.Events.RemoveAt(2);
        var history = Rechain(export);
        export.FinalRecord = SignedFile.Write(Statements.FinalRecordOf(history), sale.Key);

        (await AuditAsync(export, "--public-key", sale.PublicKey)).Succeeded();
        AssertFailed("the history omits it", await AuditAsync(export, "--receipt", sale.Receipt));
        AssertFailed("another last hash", await AuditAsync(export, "--receipt", sale.FinalRecord));
    }

    [Fact]
    public async Task A_rewritten_history_fails_without_the_private_key()
    {
        var export = sale.Export();
        export.Events[2].ReportsReceived.Submission.Bids[0].Value++;
        Rechain(export);
        AssertFailed("not the one that the final record signs", await AuditAsync(export));

        var forgersKey = PrivateKey.ParseAll(PrivateKey.Draw(), "key").Single();
        export.FinalRecord = SignedFile.Write(Statements.FinalRecordOf(Rechain(export)), forgersKey);
        AssertFailed("not signed with the key that the sale published", await AuditAsync(export));

        export.Events[0].Created.PublicKey = forgersKey.Public.Pem;
        export.FinalRecord = SignedFile.Write(Statements.FinalRecordOf(Rechain(export)), forgersKey);
        AssertFailed("not the expected one", await AuditAsync(export, "--public-key", sale.PublicKey));
    }

    [Fact]
    public async Task A_stripped_signature_is_not_silent()
    {
        var export = sale.Export();
        export.FinalRecord = "";

        Assert.Contains("NOT SIGNED", (await AuditAsync(export)).Succeeded().Output);
        AssertFailed("no signed final record", await AuditAsync(export, "--public-key", sale.PublicKey));
    }

    [Fact]
    public async Task Another_seed_than_the_committed_one_fails()
    {
        var export = sale.Export();
        export.Events[0].Created.Spec.Seed++;
        export.FinalRecord = SignedFile.Write(Statements.FinalRecordOf(Rechain(export)), sale.Key);

        AssertFailed("the seed is not the one", await AuditAsync(export));
    }

    public void Dispose() => scratch.Dispose();

    /// <summary>At each position a small change: a tab for a space, or else the next digit or letter.</summary>
    private static IEnumerable<byte[]> Changes(byte[] file)
    {
        foreach (var (position, original) in file.Index())
        {
            var changed = char.IsWhiteSpace((char)original) ? '\t' : original ^ 1;
            yield return [.. file[..position], (byte)changed, .. file[(position + 1)..]];
        }

        yield return file[..^1];
        yield return [.. file, (byte)'\n'];
    }

    /// <summary>The steps of `ica auction audit`, without its solver, which a cancelled sale does not need.</summary>
    private static async Task<bool> PassesAsync(byte[] file)
    {
        try
        {
            var export = V1.AuctionExport.Parser.ParseJson(Encoding.UTF8.GetString(file));
            if (export.FormatVersion != 1 || !file.SequenceEqual(ExportFiles.HistoryBytes(export)))
                return false;

            var verdict = await Ica.Orchestrator.Audit.CheckAsync(export, null, TimeSpan.Zero, default);
            return verdict.Fault is null;
        }
        catch (Exception error) when (error is InvalidJsonException or InvalidProtocolBufferException)
        {
            return false;
        }
    }

    private static byte[] SignatureIn(string text)
    {
        var block = text[text.IndexOf(SignatureStart, StringComparison.Ordinal)..];
        return Convert.FromBase64String(block[PemEncoding.Find(block).Base64Data]);
    }

    private static byte[] TwinOf(byte[] signature)
    {
        var pair = new AsnReader(signature, AsnEncodingRules.DER).ReadSequence();
        var twin = new AsnWriter(AsnEncodingRules.DER);
        using (twin.PushSequence())
        {
            twin.WriteInteger(pair.ReadInteger());
            twin.WriteInteger(LowSignature.Order - pair.ReadInteger());
        }

        return twin.Encode();
    }

    private static History Rechain(V1.AuctionExport export)
    {
        var history = History.None;
        export.Chain.Clear();
        foreach (var entry in export.Events)
        {
            entry.Number = history.LastEvent + 1;
            export.Chain.Add(history.Link(entry.ToByteString()));
            history = history.Apply(export.Chain[^1]);
        }

        return history;
    }

    private static void AssertFailed(string words, Command audit)
    {
        Assert.Contains(words, audit.Error);
        Assert.Equal(1, audit.Code);
    }

    private Task<Command> AuditAsync(V1.AuctionExport export, params string[] options)
    {
        var path = scratch.Write("history.json", ExportFiles.HistoryBytes(export));
        return Command.RunAsync("auction audit", [path, .. options]);
    }
}
