using System.CommandLine;

namespace Ica.Cli.Commands;

internal static class DomainCommands
{
    public static Command Build(Terminal terminal) =>
        new("domain", "Look at a simulated instance's true values.") { Value(terminal), Optimum(terminal) };

    private static LeafCommand Value(Terminal terminal)
    {
        var command = new LeafCommand(
            "value",
            "Give every bidder's value for some bundles.",
            "ica domain value --domain gsvm --seed 1 --bundle 111100000000110000"
        );
        var texts = command.Option<string[]>(
            "--bundle",
            "One 0 or 1 per item, item 0 first. May be repeated.",
            "0110...",
            required: true
        );
        return OnInstance(command, async (connection, instance, world, json, cancel) =>
        {
            var items = world.Catalogue.Goods.Count;
            V1.Bundle[] bundles =
            [
                .. texts()!
                    .Select(text =>
                        text.Length == items && text.All(c => c is '0' or '1')
                            ? Bundle.FromCounts([.. text.Select(c => c - '0')]).ToMessage()
                            : throw new InputException(
                                "--bundle",
                                $"{Require.Quote(text)} must be {items} characters, each 0 or 1"
                            )
                    ),
            ];
            var request = new V1.GetValuesRequest
            {
                Instance = instance,
                Queries =
                {
                    world.Bidders.SelectMany(
                        (_, i) =>
                            bundles.Select(bundle => new V1.GetValuesRequest.Types.Query
                            {
                                Bidder = i,
                                Bundle = bundle,
                            })
                    ),
                },
            };
            var values = (
                await connection.CallAsync(options => connection.Valuation.GetValuesAsync(request, options), cancel)
            )
                .Values.Chunk(bundles.Length)
                .ToArray();
            if (json)
                terminal.Json(new { values });
            else
                terminal.Table(
                    ["Bidder", .. bundles.Select((_, k) => $">Bundle {k + 1}")],
                    values.Select((row, i) => (string[])[$"{world.Bidders[i].Type}-{i}", .. row.Select(Terminal.Money)])
                );
        });
    }

    private static LeafCommand Optimum(Terminal terminal) =>
        OnInstance(
            new(
                "optimum",
                "Give the efficient allocation, and the payments of VCG with full information.",
                "ica domain optimum --domain mrvm --seed 10"
            ),
            async (connection, instance, world, json, cancel) =>
            {
                var optimum = await connection.CallAsync(
                    options =>
                        connection.Valuation.GetOptimumAsync(
                            new() { Instance = instance, WithPayments = true },
                            options
                        ),
                    cancel
                );
                var bidders = optimum
                    .Awards.Zip(world.ItemsOf(optimum.Awards), (award, items) => new
                        {
                            Items = items,
                            award.Value,
                            award.Payment,
                        })
                    .ToArray();
                if (json)
                {
                    terminal.Json(new { optimum.Welfare, bidders });
                    return;
                }

                terminal.Table(
                    ["Bidder", "Items", ">Value", ">VCG payment"],
                    bidders.Select(
                        (bidder, i) =>
                            new[]
                            {
                                $"{world.Bidders[i].Type}-{i}",
                                Terminal.Ranges(bidder.Items),
                                Terminal.Money(bidder.Value),
                                Terminal.Money(bidder.Payment),
                            }
                    )
                );
                terminal.Line($"Welfare {Terminal.Money(optimum.Welfare)}");
            }
        );

    private static LeafCommand OnInstance(
        LeafCommand command,
        Func<Connection, V1.Instance, V1.DescribeInstanceResponse, bool, CancellationToken, Task> action
    )
    {
        var seed = command.Option<long>("--seed", "The instance's seed.", "N", required: true);
        var (simulation, json) = (
            new SimulationOptions(command, domainRequired: true, "domain", "variant"),
            command.JsonFlag()
        );
        command.Does(async cancel =>
        {
            var request = simulation.ApplyTo(
                new V1.DescribeInstanceRequest
                {
                    Instance = new() { Seed = seed(), Disclosure = V1.Disclosure.Anonymous },
                }
            );
            await using var connection = await Connection.LocalAsync(only: new Valuation.ValuationModule());
            await action(
                connection,
                request.Instance,
                await connection.CallAsync(
                    options => connection.Valuation.DescribeInstanceAsync(request, options),
                    cancel
                ),
                json(),
                cancel
            );
        });
        return command;
    }
}
