using Ica.Cli;

namespace Ica.Tests.Compatibility;

/// <summary>
/// Version 1 stored these sales. Beside a bid of 1e15, its rules give a good to a bid of 60 rather than one of 140.
/// In the database, the sale still waits for the huge bid.
/// </summary>
public sealed class RoundedBidsTests : IDisposable
{
    private readonly Scratch scratch = new();

    [Fact]
    public async Task A_history_with_the_wrong_winner_is_audited_by_its_own_rules()
    {
        var export = V1.AuctionExport.Parser.ParseJson(File.ReadAllText(Sample("history.json")));

        var audit = await Command.RunAsync("auction audit", Sample("history.json"));

        Assert.Equal([1e15, 60, 0], new Transcript([.. export.Events]).Awards.Select(award => award.Value));
        Assert.Contains("follow from the reports", audit.Succeeded().Output);
    }

    [Fact]
    public async Task An_open_sale_is_finished_by_the_rules_that_it_began_with()
    {
        var released = V1.AuctionExport.Parser.ParseJson(File.ReadAllText(Sample("history.json")));
        File.Copy(Sample("ica.db"), scratch["ica.db"]);
        await using var server = await TestServer.StartAsync(settings =>
            settings with
            {
                Database = scratch["ica.db"],
            }
        );
        var id = released.Events[0].Created.AuctionId;
        var token = await LiveSale.ReissueTokenAsync(server.Client, id, "Huge");
        await using var bidder = Connection.To(server.Address, token);
        var bid = new Report(Bundle.Of(0), 1e15).ToMessage();

        await bidder.Bidder.SubmitAsync(
            new()
            {
                Submission = new()
                {
                    Round = 1,
                    Bids = { bid },
                    Confirm = true,
                },
            }
        );

        var finished = new Transcript(await server.EventsAsync(id));
        Assert.Equal(released.Events[^1].Finished.Outcome, finished.Outcome);
    }

    public void Dispose() => scratch.Dispose();

    private static string Sample(string name) =>
        Repository.File($"tests/Ica.Tests/Compatibility/v1-rounded-bids/{name}");
}
