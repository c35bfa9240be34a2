using System.Text.Json;

namespace Ica.Tests.Cli;

public sealed class SolveOutputTests : IDisposable
{
    private const string SmallAmounts = "bidder,bundle,value\nAnn,A,0.9336\nBob,B,1.3849\nCy,B,1.0127\n";

    private readonly Scratch scratch = new();

    [Fact]
    public async Task All_amounts_have_the_decimals_that_any_needs()
    {
        var command = await Command.RunAsync("solve --payments vcg", scratch.Write("bids.csv", SmallAmounts));

        Assert.Matches(@"Ann +A +0\.9336 +0\.0000\s+Bob +B +1\.3849 +1\.0127\s+Total 2\.3185 ", command.Output);
    }

    [Fact]
    public async Task A_payment_that_was_not_computed_is_null()
    {
        var command = await Command.RunAsync("solve --json", scratch.Write("bids.csv", SmallAmounts));

        Assert.Equal(JsonValueKind.Null, command.Json.GetProperty("winners")[0].GetProperty("payment").ValueKind);
    }

    [Fact]
    public async Task With_or_bids_a_bidder_wins_several_rows_and_makes_one_payment()
    {
        var bids = scratch.Write("bids.csv", "bidder,bundle,value\nAnn,A,6\nAnn,B,6\nBob,A B,10\n");

        var command = await Command.RunAsync("solve --or-bids --payments vcg", bids);

        Assert.Matches(@"Ann +A, B +12\.00 +10\.00\s+Total 12\.00 ", command.Output);
    }

    [Theory]
    [InlineData("table", "[]", 5)]
    [InlineData("table", "[0.5, -4]", 2.5)]
    [InlineData("mip", "[0.5, 1]", 6.5)]
    [InlineData("search", "[0.5, 1]", 6.5)]
    public async Task A_network_needs_no_biases_and_may_have_a_skip_term(string method, string skip, double value)
    {
        var problem = $$"""
            {
              "catalogue": {"goods": [{"name": "A"}, {"name": "B"}]},
              "bidders": [{"model": {"network": {
                "layers": [{"weights": [1, 0, 0, 1], "cutoffs": [1, 1]}, {"weights": [2, 3], "linear": true}],
                "skip": {{skip}}
              } } }]
            }
            """;

        var command = await Command.RunAsync($"solve --json --method {method}", scratch.Write("problem.json", problem));

        Assert.Equal(value, command.Json.GetProperty("value").GetDouble());
    }

    public void Dispose() => scratch.Dispose();
}
