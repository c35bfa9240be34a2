using Ica.Cli.Commands.Bidders;
using Ica.Files;

namespace Ica.Cli.Commands.Auctions;

internal sealed class StrikeBidCommand : ActionCommand
{
    private readonly Func<string> bidder;
    private readonly Func<string?> goods;
    private readonly AmountOptions amount;
    private readonly Func<string> reason;
    private readonly Func<Dialect> dialect;

    public StrikeBidCommand(Terminal terminal)
        : base(
            terminal,
            "strike-bid",
            "Strike one bid. The bidder's other amounts on the bundle stand.",
            $"ica auction strike-bid {AuctionCommands.SampleId} --bidder Ann --bundle A --value 9400 --reason typo"
        )
    {
        bidder = this.BidderOption();
        goods = Option<string>("--bundle", "Goods with optional counts.", "GOODS", required: true);
        amount = new AmountOptions(this, "The amount of the bid.");
        reason = this.RequiredReasonOption();
        dialect = DialectOptions.AddTo(this, terminal);
    }

    protected override async Task<V1.Auction> ActAsync(Connection connection, CancellationToken cancel)
    {
        Require.That(amount.IsGiven, "--value", "is required, or --cost in a purchase");
        var view = await connection.GetBidderViewAsync(AuctionId, bidder(), cancel);
        var bundle = BundleText.Parse(TableFile.Tidy(goods()!), view.Catalogue.ToCore());
        var bid = new Report(bundle, amount.Read(view, dialect())!.Value);

        var request = new V1.StrikeBidRequest
        {
            AuctionId = AuctionId,
            Bidder = bidder(),
            Bid = bid.ToMessage(),
            Reason = reason(),
            RequestId = Guid.NewGuid().ToString(),
        };
        var response = await connection.CallAsync(
            options => connection.Auctions.StrikeBidAsync(request, options),
            cancel
        );
        return response.Auction;
    }
}
