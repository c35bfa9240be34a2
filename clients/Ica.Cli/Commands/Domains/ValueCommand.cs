using Ica.Reports;

namespace Ica.Cli.Commands.Domains;

internal sealed class ValueCommand : LeafCommand
{
    private readonly Terminal terminal;
    private readonly Func<string[]?> bundleTexts;
    private readonly InstanceOptions instance;
    private readonly Func<bool> json;

    public ValueCommand(Terminal terminal)
        : base(
            "value",
            "Give every bidder's value for some bundles.",
            "ica domain value --domain gsvm --seed 1 --bundle 111100000000110000"
        )
    {
        this.terminal = terminal;
        bundleTexts = Option<string[]>(
            "--bundle",
            "One 0 or 1 per item, item 0 first. May be repeated.",
            "0110...",
            required: true
        );
        instance = new InstanceOptions(this);
        json = JsonFlag();
        Does(RunAsync);
    }

    private async Task RunAsync(CancellationToken cancel)
    {
        var chosen = instance.Read();
        await using var connection = await Connection.LocalAsync(only: new Valuation.ValuationModule());
        var description = await connection.CallAsync(
            options => connection.Valuation.DescribeInstanceAsync(chosen, options),
            cancel
        );

        var items = description.Catalogue.Goods.Count;
        V1.Bundle[] bundles = [.. bundleTexts()!.Select(text => ParseBundle(text, items))];
        var request = AskEveryBidder(chosen.Instance, description.Bidders.Count, bundles);
        var response = await connection.CallAsync(
            options => connection.Valuation.GetValuesAsync(request, options),
            cancel
        );

        var valuesByBidder = response.Values.Chunk(bundles.Length).ToArray();
        if (json())
            terminal.Json(new { Values = valuesByBidder });
        else
            PrintTable(description, bundles.Length, valuesByBidder);
    }

    private static V1.Bundle ParseBundle(string text, int items)
    {
        var isOneDigitPerItem = text.Length == items && text.All(digit => digit is '0' or '1');
        Require.That(isOneDigitPerItem, "--bundle", $"{Require.Quote(text)} must be {items} characters, each 0 or 1");

        return Bundle.FromCounts([.. text.Select(digit => digit - '0')]).ToMessage();
    }

    private static V1.GetValuesRequest AskEveryBidder(V1.Instance instance, int bidders, V1.Bundle[] bundles)
    {
        var request = new V1.GetValuesRequest { Instance = instance };
        for (var bidder = 0; bidder < bidders; bidder++)
        {
            foreach (var bundle in bundles)
                request.Queries.Add(new V1.GetValuesRequest.Types.Query { Bidder = bidder, Bundle = bundle });
        }

        return request;
    }

    private void PrintTable(V1.DescribeInstanceResponse description, int bundles, double[][] valuesByBidder)
    {
        var bundleHeaders = Enumerable.Range(1, bundles).Select(number => $">Bundle {number}");
        terminal.Table(["Bidder", .. bundleHeaders], valuesByBidder.Select(Row));

        string[] Row(double[] values, int bidder) =>
            [DomainCommands.BidderName(description, bidder), .. values.Select(Money.Format)];
    }
}
