using Ica.Cli;

namespace Ica.Tests.Cli;

public class NumberOptionTests
{
    [Theory]
    [InlineData("0,5", 0.5, false)]
    [InlineData("12,25", 12.25, false)]
    [InlineData("1.500", 1.5, false)]
    [InlineData("1e3", 1000, false)]
    [InlineData("1,000.5", 1000.5, false)]
    [InlineData("1,500", 1500, true)]
    public void A_comma_is_read_as_people_mean_it(string text, double value, bool isDoubtful)
    {
        var command = new LeafCommand("wait", "Waits.", "wait --seconds 1");
        command.Option<double?>("--seconds", "How long.");

        var parsed = command.Parse(["--seconds", text]);

        Assert.Equal(value, parsed.GetValue<double?>("--seconds"));
        Assert.Equal(isDoubtful, NumberOptions.Doubts(parsed).Any());
    }

    [Theory]
    [InlineData("solve bids.csv --time-limit 1,2,3", "--time-limit: '1,2,3' is not a valid number")]
    [InlineData("solve bids.csv --time-limit $5", "--time-limit: '$5' is not a valid number")]
    [InlineData("solve bids.csv --seed 1,5", "--seed: '1,5' is not a valid whole number")]
    public async Task Anything_else_is_refused(string words, string message)
    {
        var command = await Command.RunAsync(words);

        command.Refused(message);
    }
}
