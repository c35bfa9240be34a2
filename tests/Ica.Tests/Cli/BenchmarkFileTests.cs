using System.Text;

namespace Ica.Tests.Cli;

public sealed class BenchmarkFileTests : IDisposable
{
    public const string PriceThenGoods = "3 3\n10.5 0 1\n6.25 0\n7.5 1 2\n";
    public const string ShortCats = "3 3 #\n0\t10.5\t0\t1\t#\n1\t6.25\t0\t#\n2\t7.5\t1\t2\t#\n";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(PriceThenGoods, 13.75, null)]
    [InlineData(ShortCats, 13.75, null)]
    [InlineData("% from 1\n3 3\n\n10.5 1 2\n6.25 1\n7.5 2 3", 13.75, null)]
    [InlineData("3 4\n10.5 0 3\n6.25 0\n7.5 1 3\n", 13.75, "is read as 3 bids and 4 goods")]
    [InlineData("3 5\n10.5 0 1\n6.25 0\n", 10.5, "says 5 bids, but there are 2; check that the file is not cut off")]
    [InlineData("9 3\n0 5 1\n1 6 2\n2 7 3\n", 3, "if they number the bids, end each line with #")]
    [InlineData("9 2\n5 1 2 #\n9 3 4 #\n", 4, "if they are prices, remove each closing #")]
    [InlineData("goods 2\nbids 5\ndummy 0\n0 6 0 #\n1 7 1 #\n2 10 0 1 #\n", 13, "says 5 bids, but there are 3")]
    [InlineData("goods 2\nbids 1\n0 6 0 #\n1 7 1 #\n", 13, "says 1 bids, but there are 2")]
    public async Task A_file_is_solved_and_any_doubt_is_told(string text, double optimum, string? warning)
    {
        var command = await Command.RunAsync("solve --json", scratch.Write("bids.txt", text));

        Assert.Equal(optimum, command.Json.GetProperty("value").GetDouble());
        Assert.Equal(warning is not null, command.Error.Contains("warning:"));
        Assert.Contains(warning ?? "", command.Error);
    }

    [Theory]
    [InlineData("3 2\n5 0 1\n6 4\n", "line 3: '4' is not one of the 3 goods")]
    [InlineData("3 2\n5 0\n6 3\n", "names the goods 0 and 3")]
    [InlineData("3 2\n5 0\n6\n", "line 3: a bid in this file is its price and its goods")]
    [InlineData("3 2 #\n0 5 0 #\n1 6 1", "line 3: a bid in this file is its number, its price")]
    [InlineData("3 1\n5,5 0\n", "line 2: '5,5' is not a price")]
    [InlineData("3 1\n5 0 0\n", "no good twice")]
    [InlineData("2000000000 1\n5 0\n", "the number of goods")]
    public void A_mistake_gets_its_place_and_cause(string text, string message)
    {
        var error = Assert.Throws<InputException>(() => Read(text));

        Assert.Contains(message, error.Message);
    }

    [Fact]
    public void Both_layouts_say_what_the_same_bids_say_in_cats() => Verify.ForAll(cases: 200, LayoutsAgree);

    private static void LayoutsAgree(Rng rng)
    {
        const int Goods = 7;
        const int MostBids = 6;
        string[] bids = [.. Enumerable.Range(0, 1 + rng.Below(MostBids)).Select(_ => RandomBid(rng, Goods))];
        var numbered = string.Join('\n', bids.Select((bid, number) => $"{number} {bid} #"));

        var cats = Read($"goods {Goods}\nbids {bids.Length}\n{numbered}");

        Assert.Equal(cats, Read($"{Goods} {bids.Length} #\n{numbered}"));
        Assert.Equal(cats, Read($"{Goods} {bids.Length}\n{string.Join('\n', bids)}"));
    }

    private static string RandomBid(Rng rng, int goods)
    {
        var bundle = Enumerable.Range(0, 1 + rng.Below(goods)).Select(_ => rng.Below(goods)).Distinct();
        return $"{rng.Uniform(0, 100):R} {string.Join(' ', bundle)}";
    }

    private static V1.SolveRequest Read(string text) => SampleBids.Read(Encoding.UTF8.GetBytes(text));
}
