using System.Security.Cryptography;
using System.Text;
using Grpc.Core;
using Ica.Cli;
using Ica.Contracts.Signatures;
using Ica.Orchestrator.Rules.Signing;
using Ica.Reports.Auctions;

namespace Ica.Tests.Orchestrator.Rules;

/// <summary>Signed sales on real servers, whose keys come and go.</summary>
public sealed class SigningTests : IDisposable
{
    private static readonly V1.Submission Answer = LiveSale.FirstRoundAnswer(queryId: 1, value: 7);

    private readonly Scratch scratch = new();

    [Theory]
    [InlineData(V1.Mechanism.Pvm, V1.Direction.Sell)]
    [InlineData(V1.Mechanism.Cca, V1.Direction.Sell)]
    [InlineData(V1.Mechanism.Offers, V1.Direction.Buy)]
    public async Task Every_receipt_is_in_the_signed_record_and_the_seed_comes_last(
        V1.Mechanism mechanism,
        V1.Direction direction
    )
    {
        await using var server = await StartAsync(key: null);
        await using var sale = await LiveSale.CreateAsync(server.Client, server.Address, Spec(mechanism, direction));
        var before = await sale.ViewAsync(0, view => view.OpenRound is not null);

        await sale.BidAllAsync();
        var after = await sale.ViewAsync(0, _ => true);
        (await Command.RunAsync($"auction export {sale.Id} --server {server.Address} --out", scratch.Path)).Succeeded();
        var audit = await Command.RunAsync("auction audit", scratch["history.json"]);

        Assert.Null(before.Signing.RevealedSeed);
        Assert.Empty(before.Signing.FinalRecord);
        var opening = Encoding.UTF8.GetBytes($"{after.Signing.RevealedSeed.Salt}:{LiveSale.Seed}");
        Assert.Equal(Convert.ToHexStringLower(SHA256.HashData(opening)), before.Signing.SeedCommitment);
        Assert.Contains($"signed with key {before.Signing.KeyFingerprint}", audit.Succeeded().Output);

        var export = V1.AuctionExport.Parser.ParseJson(File.ReadAllText(scratch["history.json"]));
        Assert.Same(export.Events[^1], SignedFile.Verify(after.Signing.FinalRecord).EventIn(export));
        Assert.All(sale.Receipts, response => AssertRecorded(response, export));
    }

    [Fact]
    public async Task A_sale_is_signed_only_on_request()
    {
        await using var server = await StartAsync(key: null);
        await using var sale = await LiveSale.CreateAsync(server.Client, server.Address, LiveSale.Spec());

        var view = await sale.ViewAsync(0, view => view.OpenRound is not null);
        var response = await sale.SubmitAsync(0, Answer);

        Assert.Null(view.Signing);
        Assert.Empty(response.SignedReceipt);
        Assert.False(File.Exists(scratch[OwnKeyFile.Name]));
    }

    [Fact]
    public async Task A_server_keeps_its_own_key_to_itself_and_signs_a_repeat_after_a_restart()
    {
        var (sale, first) = await BeginAsync(key: null);
        await using var restarted = await StartAsync(key: null);

        var repeat = await SubmitAsync(restarted, sale, "first");

        Assert.Equal(SignedFile.Verify(first.SignedReceipt), SignedFile.Verify(repeat.SignedReceipt));
        if (!OperatingSystem.IsWindows())
            Assert.Equal(
                UnixFileMode.UserRead | UnixFileMode.UserWrite,
                File.GetUnixFileMode(scratch[OwnKeyFile.Name])
            );
    }

    [Fact]
    public async Task A_lost_key_loses_no_bid_and_a_rotated_one_still_signs_its_sale()
    {
        var oldKey = PrivateKey.Draw();
        var newKey = PrivateKey.Draw();
        var (sale, first) = await BeginAsync(oldKey);
        await using var withoutOldKey = await StartAsync(newKey);
        await using var withBoth = await StartAsync(scratch.Write("keys.pem", newKey + oldKey));

        var unsigned = await SubmitAsync(withoutOldKey, sale, "second");
        var shown = await withoutOldKey.Client.Auctions.GetAuctionAsync(new() { AuctionId = sale.Id });
        var repeat = await SubmitAsync(withBoth, sale, "second");
        var next = await withBoth.Client.Auctions.CreateAuctionAsync(new() { Spec = SignedSale.Spec() });

        Assert.Empty(unsigned.SignedReceipt);
        Assert.Contains("lacks the sale's signing key", Assert.Single(shown.Auction.Warnings));
        var signed = SignedFile.Verify(repeat.SignedReceipt);
        Assert.Equal(unsigned.Receipt, signed.Statement.Receipt.EventHash);
        Assert.Equal(SignedFile.Verify(first.SignedReceipt).Key, signed.Key);
        Assert.Equal(PublicKey.Parse(newKey).Pem, next.Auction.Signing.PublicKey);
    }

    [SkippableFact]
    public async Task A_cluster_without_a_key_refuses_only_signed_sales()
    {
        await using var postgres = await Postgres.StartAsync();
        await using var server = await TestServer.StartAsync(given =>
            given with
            {
                Database = postgres.ConnectionString,
            }
        );

        var refusal = await Verify.FailsAsync(StatusCode.FailedPrecondition, () =>
            server.CreateAsync(SignedSale.Spec())
        );

        Assert.Contains(KeyRing.SettingName, refusal.Status.Detail);
        Assert.NotEmpty(await server.CreateAsync(LiveSale.Spec()));
    }

    [Fact]
    public async Task A_setting_that_is_no_private_key_on_the_curve_stops_start_up_and_is_not_quoted()
    {
        using var otherCurve = ECDsa.Create(ECCurve.NamedCurves.nistP384);
        var pem = PrivateKey.Draw();
        string[] settings = [otherCurve.ExportPkcs8PrivateKeyPem(), PublicKey.Parse(pem).Pem, pem[1..], pem[..^10]];

        foreach (var setting in settings)
        {
            var error = await Assert.ThrowsAsync<InputException>(() => StartAsync(setting));
            Assert.Contains(KeyRing.SettingName, error.Message);
            Assert.DoesNotContain(setting.Split('\n')[1], error.Message);
        }
    }

    public void Dispose() => scratch.Dispose();

    private static V1.AuctionSpec Spec(V1.Mechanism mechanism, V1.Direction direction)
    {
        const double Ceiling = 20;

        var spec = SignedSale.Spec(mechanism);
        spec.Direction = direction;
        if (direction == V1.Direction.Sell)
            return spec;

        foreach (var good in spec.Catalogue.Goods)
        {
            good.ReservePrice = 0;
            good.CeilingPrice = Ceiling;
        }

        return new()
        {
            Catalogue = spec.Catalogue,
            Bidders = { spec.Bidders },
            Mechanism = mechanism,
            Direction = direction,
            Seed = spec.Seed,
            Queries = spec.Queries,
            Signed = true,
        };
    }

    private static void AssertRecorded(V1.SubmitResponse response, V1.AuctionExport export)
    {
        var file = SignedFile.Verify(response.SignedReceipt);
        var answers = response.Submission.Answers;

        Assert.Equal(response.Submission, file.EventIn(export).ReportsReceived.Submission);
        Assert.Equal(
            answers.Select(answer => answer.QueryId),
            file.Statement.Receipt.Queries.Select(query => query.Id)
        );
        Assert.Equal(answers.Count, new ReceiptTable(file.Statement.Receipt).Build().Rows.Length);
    }

    private static async Task<V1.SubmitResponse> SubmitAsync(TestServer server, LiveSale sale, string requestId)
    {
        await using var bidder = Connection.To(server.Address, sale.Tokens[0]);
        return await bidder.Bidder.SubmitAsync(new() { Submission = Answer, RequestId = requestId });
    }

    private Task<TestServer> StartAsync(string key) =>
        TestServer.StartAsync(settings => settings with { Database = scratch["ica.db"], SigningKey = key });

    /// <summary>Takes one submission on a server that then stops.</summary>
    private async Task<(LiveSale Sale, V1.SubmitResponse First)> BeginAsync(string key)
    {
        await using var server = await StartAsync(key);
        await using var sale = await LiveSale.CreateAsync(server.Client, server.Address, SignedSale.Spec());
        await sale.RoundAsync(0);
        return (sale, await SubmitAsync(server, sale, "first"));
    }
}
