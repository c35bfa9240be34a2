using Ica.Files;

namespace Ica.Portal.Records;

/// <summary>A sale's mechanism and payment rule, for a bidder who has not read the papers.</summary>
internal static class Explanations
{
    private const string OneBidWins =
        "Every amount that you state is a binding bid, and at most one of your bids wins.";

    public static string[] OfMechanism(V1.BidderView view) =>
        view switch
        {
            { Direction: V1.Direction.Buy } =>
            [
                "In each round you get offers: goods at prices, from which you choose what you would like to supply.",
                "You state what your choice would cost you, and later offers are fitted to your answers.",
                OneBidWins,
            ],
            { Mechanism: V1.Mechanism.Offers } =>
            [
                "In each round you get offers: goods at prices, from which you choose the bundle that suits you best.",
                "You state what your choice is worth to you, and later offers are fitted to your answers.",
                OneBidWins,
            ],
            { Mechanism: V1.Mechanism.Cca } =>
            [
                "In each round you say what you want at the current prices, which rise where demand exceeds supply.",
                "Once they stop, a last round lets you raise your bids and bid on other bundles.",
                "Each demand is a binding bid at its round's prices, and at most one of all your bids wins.",
            ],
            _ =>
            [
                "In each round you are asked what a few bundles of goods are worth to you, and may add your own.",
                "The auction learns from your answers, and asks next about bundles that you have a chance to win.",
                OneBidWins,
            ],
        };

    public static string[] OfPayment(V1.BidderView view) =>
        view.Direction == V1.Direction.Buy
            ? OfPaymentToSupplier(view.PaymentRule)
            : OfPaymentByBidder(view.PaymentRule);

    /// <summary>How the winners were chosen.</summary>
    public static string OfAllocation(V1.BidderView view)
    {
        var aim = view.Direction == V1.Direction.Buy ? "saves the buyer most" : "offers most above the reserve prices";
        var isBestOfAll = !view.BestFoundAccepted && view.Mechanism != V1.Mechanism.Pvm;
        var scope = isBestOfAll ? "Of all combinations of bids that fit together" : "Of the combinations of bids found";
        var caveat = view.BestFoundAccepted
            ? " The auctioneer ended the search early, so the payments too rest on the best combinations found."
            : "";
        var bidder = Wording.Of(view.Direction).Bidder;
        return $"{scope}, the winner is the one that {aim}. It holds at most one bid of each {bidder}.{caveat}";
    }

    private static string[] OfPaymentByBidder(V1.PaymentRule rule)
    {
        const string Loss =
            "A winner pays its goods' reserve prices, plus what the other bidders lose because it takes part.";
        const string Raise =
            "If some group of bidders has offered the seller more, the payments rise just enough to match that offer.";
        const string Ceiling = "No winner pays more than it bid.";
        const string Comparison =
            "The auction also finds an allocation without you. You pay your goods' reserve prices, "
            + "plus how much better the other bidders do there than in the outcome.";

        return rule switch
        {
            V1.PaymentRule.Vcg => [Loss, "So the others' bids set the payment, and not its own.", Ceiling],
            V1.PaymentRule.VcgNearest or V1.PaymentRule.VcgNearestWeighted =>
            [
                Loss,
                Raise,
                Sharing(rule, "rise", Wording.Sale),
                Ceiling,
            ],
            V1.PaymentRule.Pvm => [Comparison, "If they do worse without you, the seller may even pay you."],
            V1.PaymentRule.PvmFloored => [Comparison, "You never pay less than the reserve prices."],
            _ => [],
        };
    }

    private static string[] OfPaymentToSupplier(V1.PaymentRule rule)
    {
        const string Saving = "A winner is paid its cost, plus what the buyer would lose in savings without it.";
        const string Cut =
            "If some group of suppliers has offered a better deal, the payments fall just enough to match it.";
        const string Range = "No winner is paid less than its cost, or more than its goods' ceiling prices.";

        return rule.SelectsCore() ? [Saving, Cut, Sharing(rule, "cut", Wording.Purchase), Range] : [Saving, Range];
    }

    private static string Sharing(V1.PaymentRule rule, string change, Wording words) =>
        rule == V1.PaymentRule.VcgNearestWeighted
            ? $"The winners share that {change} in proportion to their goods' {words.PriceOfGood}s, as far as they can."
            : $"The winners share that {change} as equally as they can.";
}
