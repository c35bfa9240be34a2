using System.CommandLine;
using Grpc.Core;
using Ica.Files;

namespace Ica.Cli.Commands;

/// <summary>A bidder's commands. The token names the auction and the bidder.</summary>
internal sealed class BidderCommands(Terminal terminal)
{
    private delegate Task Action(Connection connection, V1.BidderView view, CancellationToken cancel);

    public Command Build()
    {
        var bidder = Declare(
            "bidder",
            "Take part in an auction. On its own, it asks each query at the terminal until the auction ends.",
            "ica bidder --token ica_...",
            command =>
            {
                var dialect = DialectOptions.AddTo(command);
                return (connection, _, cancel) => ConverseAsync(connection, dialect(), cancel);
            }
        );
        bidder.Add(
            Declare("show", "Show the open queries, your bids, and your result.", "ica bidder show --wait", command =>
            {
                var (wait, json) = (
                    command.Option<bool>("--wait", "First wait until a round needs you, or the auction ends."),
                    command.JsonFlag()
                );
                return async (connection, view, cancel) =>
                {
                    if (wait())
                        view = await NextAsync(connection, 0, cancel);
                    if (json())
                        terminal.Json(view);
                    else
                        Show(view);
                };
            })
        );
        bidder.Add(
            Declare(
                "export",
                "Write the open queries to a CSV or xlsx sheet.",
                "ica bidder export round.xlsx",
                command =>
                {
                    var path = command.Argument<string>("FILE", "The sheet to write.");
                    return (_, view, _) =>
                    {
                        AnswerSheet.Write(path(), Open(view));
                        terminal.Line(
                            $"Wrote round {view.OpenRound.Round} to {path()}. It closes by {AuctionText.Time(view.OpenRound.Deadline)}."
                        );
                        return Task.CompletedTask;
                    };
                }
            )
        );
        bidder.Add(
            Declare(
                "import",
                "Submit a filled sheet, whole or not at all.",
                "ica bidder import round.xlsx --confirm",
                command =>
                {
                    var (path, confirm, dialect) = (
                        command.Argument<string>("FILE", "The filled sheet."),
                        command.Option<bool>("--confirm", "Also say that you have finished this round."),
                        DialectOptions.AddTo(command)
                    );
                    return (connection, view, cancel) =>
                        SubmitAsync(
                            connection,
                            new(AnswerSheet.Read(path(), dialect(), Open(view))) { Confirm = confirm() },
                            cancel
                        );
                }
            )
        );
        bidder.Add(
            Declare(
                "bid",
                "Bid on a bundle of your own choice.",
                "ica bidder bid --bundle \"Skarv Bank:2, Lille Rev\" --value 9400000",
                command =>
                {
                    var (bundle, value, dialect) = (
                        command.Option<string>("--bundle", "Goods with optional counts.", "GOODS", required: true),
                        command.Option<string>("--value", "Your bid.", "AMOUNT", required: true),
                        DialectOptions.AddTo(command)
                    );
                    return (connection, view, cancel) =>
                    {
                        var bid = new Report(
                            BundleText.Parse(TableFile.Tidy(bundle()!), view.Catalogue.ToCore()),
                            Amount(value()!, dialect())
                        );
                        var submission = new V1.Submission { Round = Open(view).OpenRound.Round };
                        if (
                            view.OpenRound.Queries.FirstOrDefault(query =>
                                query.Bundle?.ToCore().Equals(bid.Bundle) == true
                            ) is
                            { } asked
                        )
                            submission.Answers.Add(new V1.Answer { QueryId = asked.Id, Value = bid.Value });
                        else
                            submission.Bids.Add(bid.ToMessage());
                        return SubmitAsync(connection, submission, cancel);
                    };
                }
            )
        );
        bidder.Add(
            Declare("confirm", "Say that you have finished this round.", "ica bidder confirm", _ =>
                (connection, view, cancel) =>
                    SubmitAsync(connection, new() { Round = Open(view).OpenRound.Round, Confirm = true }, cancel)
            )
        );
        return bidder;
    }

    private static LeafCommand Declare(
        string name,
        string description,
        string example,
        Func<LeafCommand, Action> declare
    )
    {
        var command = new LeafCommand(name, description, example);
        var (action, server) = (declare(command), ServerOptions.OrDefault(command, "token"));
        command.Does(async cancel =>
        {
            Require.That(!string.IsNullOrEmpty(server.Key), "--token", "is required, or ICA_TOKEN");
            await using var connection = server.Connect();
            await action(
                connection,
                (await connection.CallAsync(options => connection.Bidder.GetViewAsync(new(), options), cancel)).View,
                cancel
            );
        });
        return command;
    }

    private static V1.BidderView Open(V1.BidderView view) =>
        view.OpenRound is null
            ? throw new InputException("", $"no round is open: the auction is {view.State.Spelling()}")
            : view;

    private static bool HasEnded(V1.BidderView view) =>
        view.State is V1.AuctionState.Finished or V1.AuctionState.Cancelled or V1.AuctionState.Failed;

    private static double Amount(string text, Dialect dialect) =>
        Amounts.Read([new(TableFile.Tidy(text))], dialect.Mark, false, (_, reason) =>
            new InputException("value", reason)
        )[0]
        ?? throw new InputException("value", "is empty");

    private static async Task<V1.BidderView> NextAsync(
        Connection connection,
        int afterRound,
        CancellationToken cancel
    ) =>
        (
            await connection
                .StreamAsync(options => connection.Bidder.WatchView(new(), options), cancel)
                .FirstAsync(
                    news =>
                        HasEnded(news.View)
                        || (news.View.OpenRound is { Confirmed: false } round && round.Round > afterRound),
                    cancel
                )
        ).View;

    private async Task SubmitAsync(Connection connection, V1.Submission submission, CancellationToken cancel)
    {
        var request = new V1.SubmitRequest { Submission = submission, RequestId = Guid.NewGuid().ToString() };
        var receipt = await connection.CallAsync(options => connection.Bidder.SubmitAsync(request, options), cancel);
        terminal.Line(
            $"Round {submission.Round}: recorded {submission.Answers.Count} answers and {submission.Bids.Count} bids{(submission.Confirm ? ", confirmed" : "")}. Receipt {receipt.Receipt}"
        );
    }

    private void Show(V1.BidderView view)
    {
        var catalogue = view.Catalogue.ToCore();
        terminal.Line($"{view.Bidder} in {view.AuctionName} ({view.AuctionId}): {view.State.Spelling()}");
        if (view.Award is { } award)
            terminal.Line($"You win {Text(award.Bundle)}, and pay {Terminal.Money(award.Payment)}.");
        if (view.OpenRound is not { } round)
            return;
        terminal.Line(
            $"Round {round.Round}{(round.Supplementary ? ", for supplementary bids," : "")} closes by {AuctionText.Time(round.Deadline)}{(round.Confirmed ? "; nothing more is needed from you" : "")}"
        );
        var answers = round.Answers.ToDictionary(answer => answer.QueryId);
        if (round.Queries is [{ Prices: { } prices }])
        {
            terminal.Table(
                ["Good", ">Supply", ">Price", ">Your demand"],
                catalogue.Goods.Select(
                    (good, g) =>
                        new[]
                        {
                            good.Name,
                            $"{good.Units}",
                            Terminal.Money(prices.Amounts[g]),
                            $"{round.Answers.FirstOrDefault()?.Demand.ToCore()[g]}",
                        }
                )
            );
            return;
        }

        terminal.Table(
            [">Query", "Bundle", ">Your value"],
            round
                .Queries.Select(query =>
                    new[]
                    {
                        $"{query.Id}",
                        Text(query.Bundle),
                        answers.TryGetValue(query.Id, out var answer) ? Terminal.Money(answer.Value) : "",
                    }
                )
                .Concat(round.Bids.Select(bid => new[] { "own", Text(bid.Bundle), Terminal.Money(bid.Value) }))
        );

        string Text(V1.Bundle bundle) => BundleText.Format(bundle.ToCore(), catalogue);
    }

    private async Task ConverseAsync(Connection connection, Dialect dialect, CancellationToken cancel)
    {
        var view = await NextAsync(connection, 0, cancel);
        for (; !HasEnded(view); view = await NextAsync(connection, view.OpenRound.Round, cancel))
        {
            var (round, catalogue) = (view.OpenRound, view.Catalogue.ToCore());
            Show(view);
            terminal.Line("An empty line leaves an answer as it is. Each answer is recorded at once.");
            foreach (var query in round.Queries)
            {
                await AskAsync(
                    query.Bundle is null
                        ? "Your demand (goods, or 'nothing')"
                        : $"Value of {BundleText.Format(query.Bundle.ToCore(), catalogue)}",
                    text =>
                        new()
                        {
                            Answers =
                            {
                                query.Bundle is null
                                    ? new V1.Answer
                                    {
                                        QueryId = query.Id,
                                        Demand = BundleText.Parse(text, catalogue).ToMessage(),
                                    }
                                    : new V1.Answer { QueryId = query.Id, Value = Amount(text, dialect) },
                            },
                        }
                );
            }

            var more = round.Queries.All(query => query.Prices is null);
            while (more)
            {
                more = await AskAsync("A bid of your own (goods = amount), or nothing to go on", text =>
                    text.LastIndexOf('=') is > 0 and var at
                        ? new()
                        {
                            Bids =
                            {
                                new Report(
                                    BundleText.Parse(text[..at].Trim(), catalogue),
                                    Amount(text[(at + 1)..], dialect)
                                ).ToMessage(),
                            },
                        }
                        : throw new InputException("", "write the goods, then = and the amount")
                );
            }

            await AskAsync("Type yes to confirm the round", text =>
                text.ToLowerInvariant() is "y" or "yes"
                    ? new() { Confirm = true }
                    : throw new InputException("", "type yes, or nothing to leave the round open")
            );
            terminal.Line("Waiting for the next round.");

            async Task<bool> AskAsync(string prompt, Func<string, V1.Submission> read)
            {
                while (true)
                {
                    await terminal.Error.WriteAsync($"{Terminal.Printable(prompt)}: ");
                    var text = TableFile.Tidy(
                        await Task.Run(terminal.In.ReadLine).WaitAsync(cancel)
                            ?? throw new FailureException("the input ended; your answers so far are recorded")
                    );
                    if (text is "")
                        return false;
                    try
                    {
                        await SubmitAsync(connection, new(read(text)) { Round = round.Round }, cancel);
                        return true;
                    }
                    catch (Exception e)
                        when (e is InputException or RpcException { StatusCode: StatusCode.InvalidArgument })
                    {
                        terminal.Say((e as RpcException)?.Status.Detail ?? e.Message);
                    }
                }
            }
        }

        Show(view);
    }
}
