using Grpc.Core;
using Ica.Files;
using Ica.Reports;

namespace Ica.Cli.Commands.Bidders;

/// <summary>Takes a bidder through the open round at the terminal.</summary>
internal sealed class RoundDialogue(Terminal terminal, BidderClient bidder, V1.BidderView view, Dialect dialect)
{
    private const string WithdrawWord = "withdraw";

    private readonly V1.OpenRound round = view.OpenRound;
    private readonly Catalogue catalogue = view.Catalogue.ToCore();
    private readonly Wording words = Wording.Of(view.Direction);
    private readonly Forewarning forewarning = new(terminal, bidder, view);

    /// <summary>The view with all that has been recorded here.</summary>
    private V1.BidderView current = view;

    private enum Reply
    {
        None,
        Recorded,
        RecordedWithWarning,
    }

    public async Task RunAsync(CancellationToken cancel)
    {
        terminal.Line("An empty line leaves an answer as it is. Each answer is recorded at once.");
        terminal.Line($"To take back an answer or a bid of this round, type {WithdrawWord} in place of its amount.");
        foreach (var query in round.Queries)
        {
            if (query.Offer is null)
                await AskAsync(PromptFor(query), text => ReadAnswer(query, text), cancel);
            else
                await AskForChoiceAsync(new OpenOffer(query, answer: null, catalogue), cancel);
        }

        var takesOwnBids = round.Queries.All(query => query.Prices is null);
        if (takesOwnBids)
            await AskForOwnBidsAsync(cancel);

        await forewarning.GiveAsync(new V1.Submission { Round = round.Round, Confirm = true }, cancel);
        await AskAsync("Type yes to confirm the round", ReadConfirmation, cancel);
    }

    /// <summary>Asks again after a warning, so that a slip can be corrected.</summary>
    private async Task AskForChoiceAsync(OpenOffer offer, CancellationToken cancel)
    {
        var suggestion = offer.Suggestion.IsEmpty ? "" : $"'{OpenOffer.SuggestedWord}', ";
        var prompt = $"Your choice from offer {offer.Id} (goods, {suggestion}or 'nothing')";
        while (
            await AskAsync(prompt, text => ReadChoiceAsync(offer, text, cancel), cancel) == Reply.RecordedWithWarning
        )
            terminal.Say("Answer again to correct it, or give an empty line to keep it.");
    }

    private async Task AskForOwnBidsAsync(CancellationToken cancel)
    {
        Reply reply;
        do
        {
            reply = await AskAsync("A bid of your own (goods = amount), or nothing to go on", ReadOwnBid, cancel);
        } while (reply != Reply.None);
    }

    private Task<Reply> AskAsync(string prompt, Func<string, V1.Submission> read, CancellationToken cancel) =>
        AskAsync(prompt, text => Task.FromResult(read(text)), cancel);

    /// <summary>Asks until the server records the reply, or the bidder gives an empty line.</summary>
    private async Task<Reply> AskAsync(string prompt, Func<string, Task<V1.Submission>> read, CancellationToken cancel)
    {
        while (true)
        {
            var text = await ReadLineAsync(prompt, cancel);
            if (text is "")
                return Reply.None;

            try
            {
                return await SubmitAsync(await read(text), cancel);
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

    private async Task<Reply> SubmitAsync(V1.Submission submission, CancellationToken cancel)
    {
        submission.Round = round.Round;
        var warnings = submission.Confirm ? [] : await forewarning.GiveAsync(submission, cancel);
        var recorded = await bidder.SubmitAsync(submission, round, cancel);

        current = current.After(recorded);
        return warnings.Any(IsWorthAskingAgain) ? Reply.RecordedWithWarning : Reply.Recorded;
    }

    /// <summary>
    /// Only a bid that cannot serve the bidder is asked for again. A script that types its answers counts on the
    /// sequence of questions.
    /// </summary>
    private static bool IsWorthAskingAgain(V1.SubmissionWarning warning) =>
        warning.Kind
            is V1.WarningKind.WorseThanPrice
                or V1.WarningKind.WorseThanBindingBid
                or V1.WarningKind.AboveCeiling;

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
            : $"{Wording.Title(words.Value)} of {BundleText.Format(query.Bundle.ToCore(), catalogue)}";

    private V1.Submission ReadAnswer(V1.Query query, string text)
    {
        var demandsGoodOfThatName = query.Bundle is null && catalogue.Find(text) is not null;
        if (IsWithdrawal(text) && !demandsGoodOfThatName)
            return new V1.Submission { WithdrawnAnswers = { query.Id } };

        var answer = new V1.Answer { QueryId = query.Id };
        if (query.Bundle is null)
            answer.Demand = BundleText.Parse(text, catalogue).ToMessage();
        else
            answer.Value = TypedAmount.Parse(text, dialect, words);

        return new V1.Submission { Answers = { answer } };
    }

    /// <summary>The value may follow the goods, as in a bid of one's own. Otherwise it is asked for.</summary>
    private async Task<V1.Submission> ReadChoiceAsync(OpenOffer offer, string text, CancellationToken cancel)
    {
        if (IsWithdrawal(text) && catalogue.Find(text) is null)
            return new V1.Submission { WithdrawnAnswers = { offer.Id } };

        var equalsSign = text.LastIndexOf('=');
        var holdsAmount =
            equalsSign > 0 && !catalogue.Goods.Any(good => good.Name.Contains('=', StringComparison.Ordinal));
        var bundle = offer.ReadBundle(holdsAmount ? text[..equalsSign].Trim() : text);
        var value = holdsAmount
            ? TypedAmount.Parse(text[(equalsSign + 1)..], dialect, words)
            : await AskForValueAsync(offer, bundle, cancel);
        return new V1.Submission { Answers = { offer.AnswerWith(bundle, value) } };
    }

    private async Task<double?> AskForValueAsync(OpenOffer offer, Bundle bundle, CancellationToken cancel)
    {
        if (bundle.IsEmpty)
            return null;

        var known = StatedValues.In(current).Of(bundle);
        var price = OfferText.Amount(offer.ShownPriceOf(bundle));
        var shortcut = known is { } value ? $" (an empty line keeps {Money.Format(value)})" : "";
        var text = await ReadLineAsync($"That is priced at {price}. Its {words.Value} to you{shortcut}", cancel);
        return text is "" ? known : TypedAmount.Parse(text, dialect, words);
    }

    private V1.Submission ReadOwnBid(string text)
    {
        var equalsSign = text.LastIndexOf('=');
        Require.That(equalsSign > 0, "", "write the goods, then = and the amount");

        var bundle = BundleText.Parse(text[..equalsSign].Trim(), catalogue);
        var amount = text[(equalsSign + 1)..].Trim();
        var entries = new RoundEntries(current.OpenRound);
        if (IsWithdrawal(amount))
            return entries.WithdrawalOf([bundle]);

        var bid = new Report(bundle, TypedAmount.Parse(amount, dialect, words));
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
