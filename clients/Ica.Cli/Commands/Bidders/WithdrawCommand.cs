using Ica.Files;

namespace Ica.Cli.Commands.Bidders;

internal sealed class WithdrawCommand : LeafCommand
{
    private readonly Terminal terminal;
    private readonly Func<string[]?> bundles;
    private readonly Func<int?> query;
    private readonly Func<bool> all;
    private readonly ReceiptFolder receipts;
    private readonly ServerOptions server;

    public WithdrawCommand(Terminal terminal)
        : base(
            "withdraw",
            "Take back answers or bids of the open round.",
            "ica bidder withdraw --bundle \"Skarv Bank:2, Lille Rev\""
        )
    {
        this.terminal = terminal;
        bundles = Option<string[]>("--bundle", "The goods of an answer or a bid. May be repeated.", "GOODS");
        query = Option<int?>("--query", "The number of an answered query.", "N");
        all = Option<bool>("--all", "All your answers and bids of this round.");
        receipts = new ReceiptFolder(this, terminal);
        server = ServerOptions.OrDefault(this, secret: "token");
        Does(RunAsync);
    }

    private async Task RunAsync(CancellationToken cancel)
    {
        var namesSome = bundles() is [_, ..] || query() is not null;
        Require.That(namesSome != all(), "", "name what to withdraw with --bundle or --query, or else give --all");

        await using var bidder = BidderClient.Connect(server, terminal, receipts);
        var view = await bidder.GetViewAsync(cancel);
        var round = view.RequireOpenRound();

        var submission = all() ? WithdrawalOfAll(round) : WithdrawalOfNamed(round, view.Catalogue.ToCore());
        var recorded = await bidder.SubmitAsync(submission, round, cancel);
        new ChangePrinter(terminal, view).PrintChanges(recorded);
    }

    private static V1.Submission WithdrawalOfAll(V1.OpenRound round)
    {
        var hasAny = round.Answers.Count + round.Bids.Count > 0;
        Require.That(hasAny, "--all", $"you have no answers or bids in round {round.Round}");
        return new V1.Submission
        {
            Round = round.Round,
            WithdrawnAnswers = { round.Answers.Select(answer => answer.QueryId) },
            WithdrawnBids = { round.Bids.Select(bid => bid.Bundle) },
        };
    }

    private V1.Submission WithdrawalOfNamed(V1.OpenRound round, Catalogue catalogue)
    {
        var named = (bundles() ?? []).Select(goods => BundleText.Parse(TableFile.Tidy(goods), catalogue));
        var submission = new RoundEntries(round).WithdrawalOf([.. named]);
        if (query() is { } id && !submission.WithdrawnAnswers.Contains(id))
            submission.WithdrawnAnswers.Add(id);

        return submission;
    }
}
