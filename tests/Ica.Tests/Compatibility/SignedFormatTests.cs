namespace Ica.Tests.Compatibility;

/// <summary>A signed export is held to its very bytes, so a change of layout would fail all stored ones.</summary>
public sealed class SignedFormatTests
{
    [Fact]
    public async Task A_stored_export_and_receipt_still_verify()
    {
        string[] options = ["--public-key", Sample("public-key.pem"), "--receipt", Sample("receipt.txt")];

        var audit = await Command.RunAsync("auction audit", [Sample("history.json"), .. options]);

        Assert.Contains("The receipt is event 5: Boreal Wind sent", audit.Succeeded().Output);
    }

    private static string Sample(string name) => Repository.File($"tests/Ica.Tests/Compatibility/signed/{name}");
}
