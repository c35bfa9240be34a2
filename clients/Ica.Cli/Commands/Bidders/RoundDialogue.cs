using Grpc.Core;
using Ica.Files;

namespace Ica.Cli.Commands.Bidders;

/// <summary>Takes a bidder through the open round at the terminal.</summary>
internal sealed class RoundDialogue(Terminal terminal, BidderClient bidder, V1.BidderView view, Dialect dialect)
{
    private const string WithdrawWord = "withdraw";

    private readonly V1.OpenRound round = view.OpenRound;
    private readonly Catalogue catalogue = view.Catalogue.ToCore();

    public async Task RunAsync(CancellationToken cancel)
    {
        terminal.Line("An empty line leaves an answer as it is. Each answer is recorded at once.");
        terminal.Line($"To take back an answer or a bid of this round, type {WithdrawWord} in place of its amount.");
        foreach (var query in round.Queries)
            await AskAsync(PromptFor(query), text => ReadAnswer(query, text), cancel);

        var takesOwnBids = round.Queries.All(query => query.Prices is null);
        if (takesOwnBids)
            await AskForOwnBidsAsync(cancel);

        await AskAsync("Type yes to confirm the round", ReadConfirmation, cancel);
    }

    private async Task AskForOwnBidsAsync(CancellationToken cancel)
    {
        bool hasBid;
        do
        {
            hasBid = await AskAsync("A bid of your own (goods = amount), or nothing to go on", ReadOwnBid, cancel);
        } while (hasBid);
    }

    /// <summary>Asks until the server records the reply (true), or the bidder gives an empty line (false).</summary>
    private async Task<bool> AskAsync(string prompt, Func<string, V1.Submission> read, CancellationToken cancel)
    {
        while (true)
        {
            var text = await ReadLineAsync(prompt, cancel);
            if (text is "")
                return false;

            try
            {
                var submission = read(text);
                submission.Round = round.Round;
                await bidder.SubmitAsync(submission, round, cancel);
                return true;
            }
            catch (InputException mistake)
            {
                terminal.Say(mistake.Message);
            }
            catch (RpcException refusal) when (refusal.StatusCode == StatusCode.InvalidArgument)
            {
                terminal.Say(refusal.Status.Detail);
            }
        }
    }

    private async Task<string> ReadLineAsync(string prompt, CancellationToken cancel)
    {
        await terminal.Error.WriteAsync($"{Terminal.Printable(prompt)}: ");

        // A read from the console cannot be cancelled, but the wait for it can.
        var line = await Task.Run(terminal.In.ReadLine).WaitAsync(cancel);
        if (line is null)
            throw new FailureException("the input ended; your answers so far are recorded");

        return TableFile.Tidy(line);
    }

    private string PromptFor(V1.Query query) =>
        query.Bundle is null
            ? "Your demand (goods, or 'nothing')"
            : $"Value of {BundleText.Format(query.Bundle.ToCore(), catalogue)}";

    private V1.Submission ReadAnswer(V1.Query query, string text)
    {
        var demandsGoodOfThatName = query.Bundle is null && catalogue.Find(text) is not null;
        if (IsWithdrawal(text) && !demandsGoodOfThatName)
            return new V1.Submission { WithdrawnAnswers = { query.Id } };

        var answer = new V1.Answer { QueryId = query.Id };
        if (query.Bundle is null)
            answer.Demand = BundleText.Parse(text, catalogue).ToMessage();
        else
            answer.Value = TypedAmount.Parse(text, dialect);

        return new V1.Submission { Answers = { answer } };
    }

    private V1.Submission ReadOwnBid(string text)
    {
        var equalsSign = text.LastIndexOf('=');
        Require.That(equalsSign > 0, "", "write the goods, then = and the amount");

        var bundle = BundleText.Parse(text[..equalsSign].Trim(), catalogue);
        var amount = text[(equalsSign + 1)..].Trim();
        var entries = new RoundEntries(round);
        if (IsWithdrawal(amount))
            return entries.Submission(reports: [], withdrawn: [bundle]);

        var bid = new Report(bundle, TypedAmount.Parse(amount, dialect));
        return entries.Submission([bid], withdrawn: []);
    }

    private static bool IsWithdrawal(string text) => text.Equals(WithdrawWord, StringComparison.OrdinalIgnoreCase);

    private static V1.Submission ReadConfirmation(string text)
    {
        var isYes = text.ToLowerInvariant() is "y" or "yes";
        Require.That(isYes, "", "type yes, or nothing to leave the round open");

        return new V1.Submission { Confirm = true };
    }
}
