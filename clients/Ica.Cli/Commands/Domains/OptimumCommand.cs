using Ica.Reports;

namespace Ica.Cli.Commands.Domains;

internal sealed class OptimumCommand : LeafCommand
{
    private readonly Terminal terminal;
    private readonly InstanceOptions instance;
    private readonly Func<bool> json;

    public OptimumCommand(Terminal terminal)
        : base(
            "optimum",
            "Give the efficient allocation, and the payments of VCG with full information.",
            "ica domain optimum --domain mrvm --seed 10"
        )
    {
        this.terminal = terminal;
        instance = new InstanceOptions(this);
        json = JsonFlag();
        Does(RunAsync);
    }

    private async Task RunAsync(CancellationToken cancel)
    {
        var chosen = instance.Read();
        await using var connection = await Connection.LocalAsync();
        var description = await connection.CallAsync(
            options => connection.Valuation.DescribeInstanceAsync(chosen, options),
            cancel
        );

        var request = new V1.GetOptimumRequest { Instance = chosen.Instance, WithPayments = true };
        var optimum = await connection.CallAsync(
            options => connection.Valuation.GetOptimumAsync(request, options),
            cancel
        );

        var itemsByBidder = description.ItemsOf(optimum.Awards);
        var awards = optimum.Awards.Zip(itemsByBidder, (award, items) =>
            new ItemAward(items, award.Value, award.Payment)
        );
        if (json())
            terminal.Json(new { optimum.Welfare, Bidders = awards });
        else
            PrintTable(description, awards, optimum.Welfare);
    }

    private void PrintTable(V1.DescribeInstanceResponse description, IEnumerable<ItemAward> awards, double welfare)
    {
        terminal.Table(["Bidder", "Items", ">Value", ">VCG payment"], awards.Select(Row));
        terminal.Line($"Welfare {Money.Format(welfare)}");

        string[] Row(ItemAward award, int bidder)
        {
            var name = DomainCommands.BidderName(description, bidder);
            return [name, Terminal.Ranges(award.Items), Money.Format(award.Value), Money.Format(award.Payment)];
        }
    }

    /// <summary>An award with its bundle as the domain's item numbers.</summary>
    private sealed record ItemAward(IEnumerable<int> Items, double Value, double Payment);
}
