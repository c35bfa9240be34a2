using Ica.Files;

namespace Ica.Cli.Commands.Bidders;

internal sealed class AnswerCommand : LeafCommand
{
    private readonly Terminal terminal;
    private readonly Func<int?> queryId;
    private readonly Func<string?> goods;
    private readonly AmountOptions amount;
    private readonly Func<Dialect> dialect;
    private readonly ReceiptFolder receipts;
    private readonly ServerOptions server;

    public AnswerCommand(Terminal terminal)
        : base(
            "answer",
            "Answer one offer or query.",
            "ica bidder answer --bundle \"Skarv Bank:2, Lille Rev\" --value 9400000"
        )
    {
        this.terminal = terminal;
        queryId = Option<int?>("--query", "Its number, if the round has several.", "N");
        goods = Option<string>("--bundle", "What you take: goods, 'nothing', or for an offer 'suggested'.", "GOODS");
        amount = new AmountOptions(this, "Your bid. A choice that you have bid on before needs none.");
        dialect = DialectOptions.AddTo(this, terminal);
        receipts = new ReceiptFolder(this, terminal);
        server = ServerOptions.OrDefault(this, secret: "token");
        Does(RunAsync);
    }

    private async Task RunAsync(CancellationToken cancel)
    {
        await using var bidder = BidderClient.Connect(server, terminal, receipts);
        var view = await bidder.GetViewAsync(cancel);
        var round = view.RequireOpenRound();

        var answer = AnswerTo(QueryIn(round), view);
        var submission = new V1.Submission { Round = round.Round, Answers = { answer } };
        await new Forewarning(terminal, bidder, view).GiveAsync(submission, cancel);
        var recorded = await bidder.SubmitAsync(submission, round, cancel);

        new ChangePrinter(terminal, view).PrintChanges(recorded);
    }

    private V1.Query QueryIn(V1.OpenRound round)
    {
        Require.That(round.Queries.Count > 0, "", $"round {round.Round} asks you nothing");
        if (queryId() is null && round.Queries is [var only])
            return only;

        var numbers = Terminal.Ranges(round.Queries.Select(query => query.Id));
        return round.Queries.FirstOrDefault(query => query.Id == queryId())
            ?? throw new InputException("--query", $"must be one of your queries in round {round.Round}: {numbers}");
    }

    private V1.Answer AnswerTo(V1.Query query, V1.BidderView view)
    {
        var catalogue = view.Catalogue.ToCore();
        var value = amount.Read(view, dialect());
        if (query.Bundle is not null)
        {
            Require.That(
                goods() is null,
                "--bundle",
                $"query {query.Id} asks only for a {Wording.Of(view.Direction).Value}"
            );
            Require.That(value is not null, AmountOptions.NameIn(view), $"is required for query {query.Id}");
            return new V1.Answer { QueryId = query.Id, Value = value!.Value };
        }

        var text = TableFile.Tidy(goods() ?? "");
        Require.That(text is not "", "--bundle", $"is required for query {query.Id}; 'nothing' takes no goods");
        if (query.Offer is null)
        {
            Require.That(value is null, "--value", $"query {query.Id} asks only for a bundle");
            return new V1.Answer { QueryId = query.Id, Demand = BundleText.Parse(text, catalogue).ToMessage() };
        }

        var offer = new OpenOffer(query, answer: null, catalogue);
        var bundle = offer.ReadBundle(text);
        return offer.AnswerWith(bundle, value ?? StatedValues.In(view).Of(bundle));
    }
}
