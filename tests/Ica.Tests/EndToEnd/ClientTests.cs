using Ica.Cli;

namespace Ica.Tests.EndToEnd;

public class ClientTests
{
    private const string PythonStubs = "clients/python/generated";
    private const string NodeModules = "clients/node/node_modules";

    [SkippableFact]
    public async Task The_python_and_node_bidders_take_part_in_one_auction()
    {
        var python = Repository.Tool("python3", "/usr/bin");
        var node = Repository.Tool("node");
        Skip.IfNot(Exists(NodeModules) && Exists(PythonStubs), "needs the two clients set up, as .ci/run does");
        await using var server = await TestServer.StartAsync();
        await using var sale = await LiveSale.CreateAsync(server.Client, server.Address, LiveSale.Spec(bidders: 2));
        var forPython = new Dictionary<string, string> { ["ICA_TOKEN"] = sale.Tokens[0], ["PYTHONPATH"] = PythonStubs };
        var forNode = new Dictionary<string, string> { ["ICA_TOKEN"] = sale.Tokens[1] };

        using var pythonBidder = new Child(python, ["clients/python/bidder.py", server.Address], forPython);
        using var nodeBidder = new Child(node, ["clients/node/bidder.js", server.Address], forNode);
        await pythonBidder.SucceedsAsync();
        await nodeBidder.SucceedsAsync();

        Assert.Contains("rival-0 wins goods [", pythonBidder.Log);
        Assert.Contains("rival-1 wins goods [", nodeBidder.Log);
        var auction = new Transcript(await server.EventsAsync(sale.Id));
        Assert.All(auction.Reports(0), report => Assert.Equal(PythonValue(report.Bundle), report.Value));
        Assert.All(auction.Reports(1), report => Assert.Equal(NodeValue(report.Bundle), report.Value, tolerance: 0.01));
    }

    [SkippableFact]
    public async Task The_python_and_node_bidders_choose_their_best_bundles_from_offers()
    {
        var python = Repository.Tool("python3", "/usr/bin");
        var node = Repository.Tool("node");
        Skip.IfNot(Exists(NodeModules) && Exists(PythonStubs), "needs the two clients set up, as .ci/run does");
        await using var server = await TestServer.StartAsync();
        await using var sale = await LiveSale.CreateAsync(server.Client, server.Address, OfferSales.Spec(bidders: 2));
        var forPython = new Dictionary<string, string> { ["ICA_TOKEN"] = sale.Tokens[0], ["PYTHONPATH"] = PythonStubs };
        var forNode = new Dictionary<string, string> { ["ICA_TOKEN"] = sale.Tokens[1] };

        using var pythonBidder = new Child(python, ["clients/python/bidder.py", server.Address], forPython);
        using var nodeBidder = new Child(node, ["clients/node/bidder.js", server.Address], forNode);
        await pythonBidder.SucceedsAsync();
        await nodeBidder.SucceedsAsync();

        var auction = new Transcript(await server.EventsAsync(sale.Id));
        OfferSales.AssertTruthful(auction, bidder: 0, PythonValue);
        OfferSales.AssertTruthful(auction, bidder: 1, NodeValue);
    }

    [SkippableFact]
    public async Task The_clients_outlast_a_frozen_and_a_dropped_connection_and_answer_each_round_once()
    {
        const int Cli = 2;
        var python = Repository.Tool("python3", "/usr/bin");
        var node = Repository.Tool("node");
        Skip.IfNot(Exists(NodeModules) && Exists(PythonStubs), "needs the two clients set up, as .ci/run does");
        await using var server = await TestServer.StartAsync();
        await using var sale = await LiveSale.CreateAsync(server.Client, server.Address, LiveSale.Spec());
        using var link = new UnreliableLink(server.Address);
        var forPython = new Dictionary<string, string> { ["ICA_TOKEN"] = sale.Tokens[0], ["PYTHONPATH"] = PythonStubs };
        var forNode = new Dictionary<string, string> { ["ICA_TOKEN"] = sale.Tokens[1] };
        using var pythonBidder = new Child(python, ["clients/python/bidder.py", link.Address], forPython);
        using var nodeBidder = new Child(node, ["clients/node/bidder.js", link.Address], forNode);
        await using var cli = Connection.To(link.Address, sale.Tokens[Cli]);
        await using var cliViews = cli.WatchViewAsync(default).GetAsyncEnumerator();
        await cliViews.MoveNextAsync();
        await BothAnswerAsync(round: 1);

        link.Freeze();
        await sale.ConfirmAsync(Cli, round: 1);
        while (cliViews.Current.OpenRound?.Round != 2)
            Assert.True(await cliViews.MoveNextAsync());
        await BothAnswerAsync(round: 2);
        link.Drop();
        await sale.BidAsync(Cli);

        await pythonBidder.SucceedsAsync();
        await nodeBidder.SucceedsAsync();
        var auction = new Transcript(await server.EventsAsync(sale.Id));
        Assert.Distinct(auction.Submissions(0).Select(submission => submission.Round));
        Assert.Distinct(auction.Submissions(1).Select(submission => submission.Round));

        Task BothAnswerAsync(int round)
        {
            Child[] bidders = [pythonBidder, nodeBidder];
            var receipt = $"round {round}: receipt";
            return Verify.EventuallyAsync(() => Task.FromResult(bidders.All(bidder => bidder.Log.Contains(receipt))));
        }
    }

    private static bool Exists(string folder) => Directory.Exists(Repository.File(folder));

    private static double PythonValue(Bundle bundle) => 2.5e6 * Units(bundle);

    private static double NodeValue(Bundle bundle) => 3e6 * Math.Sqrt(Units(bundle));

    private static int Units(Bundle bundle) => bundle.Lots.Sum(lot => lot.Count);
}
