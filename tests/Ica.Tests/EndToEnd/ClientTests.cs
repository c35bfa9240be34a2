namespace Ica.Tests.EndToEnd;

public class ClientTests
{
    [SkippableFact]
    public async Task The_python_and_node_bidders_take_part_in_one_auction()
    {
        var (python, node) = (Repository.Tool("python3", "/usr/bin"), Repository.Tool("node"));
        Skip.IfNot(
            Directory.Exists(Repository.File("clients/node/node_modules"))
                && Directory.Exists(Repository.File("clients/python/generated")),
            "needs the two clients set up, as .ci/run does"
        );
        await using var server = await TestServer.StartAsync();
        await using var sale = await Sale.CreateAsync(server.Client, server.Address, Sale.Spec(bidders: 2));
        using var first = new Child(
            python,
            ["clients/python/bidder.py", server.Address],
            new Dictionary<string, string>
            {
                ["ICA_TOKEN"] = sale.Tokens[0],
                ["PYTHONPATH"] = "clients/python/generated",
            }
        );
        using var second = new Child(
            node,
            ["clients/node/bidder.js", server.Address],
            new Dictionary<string, string> { ["ICA_TOKEN"] = sale.Tokens[1] }
        );
        Assert.True(await first.ExitAsync() == 0, first.Log);
        Assert.True(await second.ExitAsync() == 0, second.Log);
        Assert.Contains("rival-0 wins goods [", first.Log);
        Assert.Contains("rival-1 wins goods [", second.Log);

        var auction = new Transcript(await server.EventsAsync(sale.Id));
        Assert.All(auction.Reports(0), report =>
            Assert.Equal(2.5e6 * report.Bundle.Lots.Sum(lot => lot.Count), report.Value)
        );
        Assert.All(auction.Reports(1), report =>
            Assert.Equal(3e6 * Math.Sqrt(report.Bundle.Lots.Sum(lot => lot.Count)), report.Value, 0.01)
        );
    }
}
