using Ica.Files;
using Ica.Reports;

namespace Ica.Portal.Records;

/// <summary>What a bidder won and pays, in a sale that has finished.</summary>
internal sealed class OwnResult(V1.BidderView view)
{
    private readonly Catalogue catalogue = view.Catalogue.ToCore();
    private readonly Wording words = Wording.Of(view.Direction);
    private readonly Bundle won = (view.Award.Bundle ?? new()).ToCore();
    private readonly double bid = view.Award.Value;
    private readonly double payment = view.Award.Payment;

    public bool HasWon => !won.IsEmpty;

    /// <summary>Under the rule of PVM, a loser too can have a payment.</summary>
    public bool HasPayment => HasWon || payment != 0;

    public string Headline =>
        HasWon ? $"You won {Counted.Of(won.Lots.Sum(lot => lot.Count), "unit")}" : "You won nothing";

    public string WhyNothing =>
        view switch
        {
            { Struck: true } => "The auctioneer struck you from the sale, so none of your bids counted.",
            { Reports.Count: 0 } => "You had no binding bid when the rounds ended.",
            _ => "None of your bids is in the winning combination, and they bind you no longer.",
        };

    public TextTable Goods
    {
        get
        {
            var rows = won.Lots.Select(lot => new[] { catalogue.Goods[lot.Good].Name, $"{lot.Count:N0}" });
            return new TextTable(words.IsPurchase ? "You supply" : "You get", ["Good", ">Units"], [.. rows]);
        }
    }

    public IEnumerable<(string Label, string Amount)> Figures()
    {
        var isPaid = words.IsPurchase || payment < 0;
        yield return (isPaid ? "You are paid" : "You pay", Shown(Math.Abs(payment)));
        if (!HasWon)
            yield break;

        yield return (words.IsPurchase ? "Your stated cost" : "Your bid", Shown(bid));

        var margin = words.IsPurchase ? payment - bid : bid - payment;
        var isAbove = words.IsPurchase ? margin >= 0 : margin < 0;
        var comparison = $"{(isAbove ? "Above" : "Below")} your {(words.IsPurchase ? "cost" : "bid")} by";
        yield return (comparison, Shown(Math.Abs(margin)));

        var listPrice = won.Lots.Sum(lot => lot.Count * GoodsTable.ListPriceOf(view.Catalogue.Goods[lot.Good]));
        if (listPrice > 0)
            yield return (Wording.Title(words.PriceOfGood), Shown(listPrice));
    }

    private string Shown(double amount) => Money.FormatWith(Money.DecimalsFor([bid, payment]), amount);
}
