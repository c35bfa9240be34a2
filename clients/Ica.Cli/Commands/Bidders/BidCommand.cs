using Ica.Files;

namespace Ica.Cli.Commands.Bidders;

internal sealed class BidCommand : LeafCommand
{
    private readonly Terminal terminal;
    private readonly Func<string?> goods;
    private readonly AmountOptions amount;
    private readonly Func<Dialect> dialect;
    private readonly ReceiptFolder receipts;
    private readonly ServerOptions server;

    public BidCommand(Terminal terminal)
        : base(
            "bid",
            "Bid on a bundle of your own choice.",
            "ica bidder bid --bundle \"Skarv Bank:2, Lille Rev\" --value 9400000"
        )
    {
        this.terminal = terminal;
        goods = Option<string>("--bundle", "Goods with optional counts.", "GOODS", required: true);
        amount = new AmountOptions(this, "Your bid.");
        dialect = DialectOptions.AddTo(this, terminal);
        receipts = new ReceiptFolder(this, terminal);
        server = ServerOptions.OrDefault(this, secret: "token");
        Does(RunAsync);
    }

    private async Task RunAsync(CancellationToken cancel)
    {
        Require.That(amount.IsGiven, "--value", "is required, or --cost in a purchase");

        await using var bidder = BidderClient.Connect(server, terminal, receipts);
        var view = await bidder.GetViewAsync(cancel);

        var bundle = BundleText.Parse(TableFile.Tidy(goods()!), view.Catalogue.ToCore());
        var value = amount.Read(view, dialect())!.Value;
        var round = view.RequireOpenRound();

        var submission = new RoundEntries(round).Submission([new Report(bundle, value)], withdrawn: []);
        await new Forewarning(terminal, bidder, view).GiveAsync(submission, cancel);
        await bidder.SubmitAsync(submission, round, cancel);
    }
}
