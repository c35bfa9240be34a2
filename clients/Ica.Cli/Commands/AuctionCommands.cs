using System.CommandLine;
using Google.Protobuf.WellKnownTypes;
using Ica.Files;

namespace Ica.Cli.Commands;

/// <summary>The auctioneer's commands.</summary>
internal sealed class AuctionCommands(Terminal terminal)
{
    public const string SampleId = "3f9c2a71d04b8e65";

    public Command Build() =>
        new("auction", "Set up and manage a sale on a server.")
        {
            Create(),
            List(),
            OnAuction("show", "Show where an auction stands, who is awaited, and the outcome.", "", _ =>
                async (to, id, cancel) =>
                    (await to.CallAsync(o => to.Auctions.GetAuctionAsync(new() { AuctionId = id }, o), cancel)).Auction
            ),
            Watch(),
            OnAuction("pause", "Stop the clock.", "", _ =>
                async (to, id, cancel) =>
                    (
                        await to.CallAsync(o => to.Auctions.PauseAuctionAsync(new() { AuctionId = id }, o), cancel)
                    ).Auction
            ),
            OnAuction("resume", "Restart the clock.", "", _ =>
                async (to, id, cancel) =>
                    (
                        await to.CallAsync(o => to.Auctions.ResumeAuctionAsync(new() { AuctionId = id }, o), cancel)
                    ).Auction
            ),
            OnAuction("extend", "Move the open round's deadline later.", " --by 2h", command =>
            {
                var by = command.Option<string>(
                    "--by",
                    "How much later, such as 30m, 2h or 1d.",
                    "DURATION",
                    required: true
                );
                return async (to, id, cancel) =>
                {
                    var extension = MessageBinder.ParseDuration(by()!)
                        ?? throw new InputException(
                            "--by",
                            $"{Require.Quote(by()!)} is not a duration such as 30m, 2h or 1d"
                        );
                    var request = new V1.ExtendRoundRequest
                    {
                        AuctionId = id,
                        Extension = extension.ToDuration(),
                        RequestId = Guid.NewGuid().ToString(),
                    };
                    return (await to.CallAsync(o => to.Auctions.ExtendRoundAsync(request, o), cancel)).Auction;
                };
            }),
            OnAuction("cancel", "End an auction without an outcome.", " --reason \"site withdrawn\"", command =>
            {
                var reason = command.Option<string>("--reason", "Kept in the history.", "TEXT");
                return async (to, id, cancel) =>
                    (
                        await to.CallAsync(
                            o => to.Auctions.CancelAuctionAsync(new() { AuctionId = id, Reason = reason() ?? "" }, o),
                            cancel
                        )
                    ).Auction;
            }),
            Reissue(),
            ExportCommands.Export(terminal),
            ExportCommands.Audit(terminal),
        };

    private static async Task<V1.BidderToken> ReissueAsync(
        Connection to,
        string id,
        string bidder,
        CancellationToken cancel
    ) =>
        (
            await to.CallAsync(
                options => to.Auctions.ReissueTokenAsync(new() { AuctionId = id, Bidder = bidder }, options),
                cancel
            )
        ).Token;

    private LeafCommand Create()
    {
        var command = new LeafCommand(
            "create",
            "Start an auction from a YAML or JSON file, and print the bidders' tokens.",
            "ica auction create examples/wind-farms.yaml"
        );
        var path = command.Argument<string>("FILE", "The auction.");
        var dryRun = command.Option<bool>("--dry-run", "Only check the file, and say what to expect. Needs no server.");
        var requestId = command.Option<string>(
            "--request-id",
            "A repeat with the same id finds the first auction, and starts no other.",
            "ID"
        );
        var (dialect, server, json) = (
            DialectOptions.AddTo(command),
            ServerOptions.OrDefault(command),
            command.JsonFlag()
        );
        command.Does(async cancel =>
        {
            var request = new V1.CreateAuctionRequest
            {
                Spec = AuctionFile.Read(path(), dialect()),
                DryRun = dryRun(),
                RequestId = requestId() ?? Guid.NewGuid().ToString(),
            };
            await using var connection = dryRun() ? await server.ConnectOrHostAsync() : server.Connect();
            var created = await connection.CallAsync(
                options => connection.Auctions.CreateAuctionAsync(request, options),
                cancel
            );
            var spec = created.Auction.Spec;

            // If our first try was stored but its reply was lost, nobody has seen the tokens.
            foreach (
                var bidder in spec
                    .Bidders.Where(bidder => bidder.Simulated is null && !dryRun() && requestId() is null)
                    .Skip(created.Tokens.Count)
                    .ToArray()
            )
                created.Tokens.Add(await ReissueAsync(connection, created.Auction.Id, bidder.Name, cancel));
            if (json())
            {
                terminal.Json(created);
                return;
            }

            terminal.Line(dryRun() ? "The file is valid. Nothing was started." : $"Auction {created.Auction.Id}");
            terminal.Line(
                $"{spec.Catalogue.Goods.Count} goods, {spec.Bidders.Count} bidders; mechanism {spec.Mechanism.Spelling()}, payments {spec.PaymentRule.Spelling()}"
            );
            terminal.Line(
                $"Expect up to about {created.ExpectedRounds} rounds of at most {spec.RoundLength.ToTimeSpan().TotalHours:0.###} h, and at most {created.ExpectedQueries} queries per bidder."
            );
            if (created.Tokens.Count > 0)
                terminal.Table(
                    ["Bidder", "Token (shown only now)"],
                    created.Tokens.Select(token => new[] { token.Bidder, token.Token })
                );
        });
        return command;
    }

    private LeafCommand List()
    {
        var command = new LeafCommand("list", "List auctions, newest first.", "ica auction list --limit 10");
        var limit = command.Option<int?>("--limit", "The most to list. Default: 50.", "N");
        var (server, json) = (ServerOptions.OrDefault(command), command.JsonFlag());
        command.Does(async cancel =>
        {
            await using var connection = server.Connect();
            var (all, most) = (new V1.ListAuctionsResponse(), Require.InRange(limit() ?? 50, 1, 1_000_000, "--limit"));
            do
            {
                var page = await connection.CallAsync(
                    options =>
                        connection.Auctions.ListAuctionsAsync(
                            new()
                            {
                                PageSize = Math.Min(500, most - all.Auctions.Count),
                                PageToken = all.NextPageToken,
                            },
                            options
                        ),
                    cancel
                );
                all.Auctions.AddRange(page.Auctions);
                all.NextPageToken = page.NextPageToken;
            } while (all.NextPageToken is not "" && all.Auctions.Count < most);

            if (json())
                terminal.Json(all);
            else
                terminal.Table(
                    ["Id", "Name", "State", ">Round", "Created"],
                    all.Auctions.Select(auction =>
                        new[]
                        {
                            auction.Id,
                            auction.Name,
                            auction.State.Spelling(),
                            $"{auction.Round}",
                            AuctionText.Time(auction.CreateTime),
                        }
                    )
                );
        });
        return command;
    }

    private LeafCommand Watch()
    {
        var command = new LeafCommand(
            "watch",
            "Print an auction's events as they happen, one a line, until it ends.",
            $"ica auction watch {SampleId}"
        );
        var id = command.Argument<string>("ID", "The auction.");
        var after = command.Option<long>("--after", "The number of the last event already seen.", "N");
        var (server, json) = (ServerOptions.OrDefault(command), command.JsonFlag());
        command.Does(async cancel =>
        {
            await using var connection = server.Connect();
            var spec = (
                await connection.CallAsync(
                    options => connection.Auctions.GetAuctionAsync(new() { AuctionId = id() }, options),
                    cancel
                )
            )
                .Auction
                .Spec;
            await foreach (
                var e in connection.WatchAsync(id(), after(), reason => terminal.Say($"waiting: {reason}"), cancel)
            )
                terminal.Line(
                    json()
                        ? e.ToString()
                        : $"{e.Number, 5}  {AuctionText.Time(e.Time)}  {AuctionText.Describe(e, spec)}"
                );
        });
        return command;
    }

    private LeafCommand Reissue()
    {
        var command = new LeafCommand(
            "reissue",
            "Give a bidder a new token. The old one stops working.",
            $"ica auction reissue {SampleId} --bidder \"Dune Power\""
        );
        var id = command.Argument<string>("ID", "The auction.");
        var (bidder, server) = (
            command.Option<string>("--bidder", "The bidder's name.", "NAME", required: true),
            ServerOptions.OrDefault(command)
        );
        command.Does(async cancel =>
        {
            await using var connection = server.Connect();
            terminal.Line((await ReissueAsync(connection, id(), bidder()!, cancel)).Token);
        });
        return command;
    }

    /// <summary>A command that makes one call, and shows the auction as it then stands.</summary>
    private LeafCommand OnAuction(
        string name,
        string description,
        string exampleOptions,
        Func<LeafCommand, Func<Connection, string, CancellationToken, Task<V1.Auction>>> declare
    )
    {
        var command = new LeafCommand(name, description, $"ica auction {name} {SampleId}{exampleOptions}");
        var id = command.Argument<string>("ID", "The auction.");
        var (call, server, json) = (declare(command), ServerOptions.OrDefault(command), command.JsonFlag());
        command.Does(async cancel =>
        {
            await using var connection = server.Connect();
            var auction = await call(connection, id(), cancel);
            if (json())
            {
                terminal.Json(auction);
                return;
            }

            terminal.Line(
                $"{auction.Id} {auction.Name}: {auction.State.Spelling()}, round {auction.Round}{(auction.Reason is "" ? "" : $" ({auction.Reason})")}"
            );
            if (auction.Deadline is not null)
                terminal.Line(
                    $"Deadline {AuctionText.Time(auction.Deadline)}; awaiting {string.Join(", ", auction.AwaitedBidders.DefaultIfEmpty("nobody"))}"
                );
            if (auction.Outcome is not null && AuctionText.Outcome(auction.Spec, auction.Outcome) is var table)
                terminal.Table(table.Headers, table.Rows);
        });
        return command;
    }
}
