using Ica.Contracts.Signatures;

namespace Ica.Tests.Orchestrator.Rules;

/// <summary>A small signed sale that ended after one bid, with the files that its parties keep.</summary>
public sealed class SignedSale : IAsyncLifetime
{
    internal Scratch Folder { get; } = new();

    public string History => Folder["history.json"];

    public string PublicKey => Folder["public-key.pem"];

    public string Receipt => Directory.GetFiles(Folder["kept"], "receipt-*").Single();

    public string FinalRecord => Directory.GetFiles(Folder["kept"], "final-record-*").Single();

    /// <summary>With it, a test can sign what a dishonest operator would.</summary>
    internal PrivateKey Key { get; private set; }

    public static V1.AuctionSpec Spec(V1.Mechanism mechanism = V1.Mechanism.Pvm)
    {
        var spec = LiveSale.Spec(mechanism, bidders: 2);
        spec.Signed = true;
        return spec;
    }

    public V1.AuctionExport Export() => V1.AuctionExport.Parser.ParseJson(File.ReadAllText(History));

    public async Task InitializeAsync()
    {
        var pem = PrivateKey.Draw();
        Key = PrivateKey.ParseAll(pem, "key").Single();
        await using var server = await TestServer.StartAsync(settings => settings with { SigningKey = pem });
        await using var sale = await LiveSale.CreateAsync(server.Client, server.Address, Spec());
        await sale.RoundAsync(0);

        var asBidder = $"--token {sale.Tokens[0]} --receipts";
        await RunAsync($"bidder bid --value 1234.5 {asBidder}", Folder["kept"], "--bundle", "lot 0:2, lot 1");
        await RunAsync($"auction cancel {sale.Id} --reason", "No demand");
        await RunAsync($"bidder show {asBidder}", Folder["kept"]);
        await RunAsync($"auction export {sale.Id} --out", Folder.Path);

        async Task RunAsync(string words, params string[] more)
        {
            var command = await Command.RunAsync(words, [.. more, "--server", server.Address]);
            command.Succeeded();
        }
    }

    public Task DisposeAsync()
    {
        Folder.Dispose();
        return Task.CompletedTask;
    }
}
