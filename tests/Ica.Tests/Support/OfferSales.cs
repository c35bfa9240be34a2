namespace Ica.Tests.Support;

/// <summary>Sales by offers among remote bidders, and their true answers by brute force.</summary>
internal static class OfferSales
{
    public const int MostUnits = 4;

    public static V1.AuctionSpec Spec(int bidders)
    {
        var spec = LiveSale.Spec(V1.Mechanism.Offers, bidders);
        spec.Learner = V1.Learner.Unspecified;
        spec.ClearInitialQueries();
        spec.Queries = 16;
        spec.Rounds = 6;
        spec.Limits.Add(new V1.AllocationLimit { MaxUnits = MostUnits });
        return spec;
    }

    /// <summary>The bundle that the query asks about, or the best of the offer.</summary>
    public static Bundle BundleFor(V1.Query query, Catalogue catalogue, Func<Bundle, double> value)
    {
        if (query.Offer is not { } offer)
            return query.Bundle.ToCore();

        var available = offer.Available.ToCore();
        var allowed = Markets
            .AllBundles(catalogue)
            .Where(bundle => bundle.FitsIn(available) && bundle.Size <= MostUnits);
        return allowed.MaxBy(bundle => value(bundle) - bundle.Cost([.. offer.Prices.Amounts]));
    }

    public static V1.Answer Answer(V1.Query query, Catalogue catalogue, Func<Bundle, double> value)
    {
        var bundle = BundleFor(query, catalogue, value);
        return query.Offer is null
            ? new V1.Answer { QueryId = query.Id, Value = value(bundle) }
            : new V1.Answer { QueryId = query.Id, Choice = new Report(bundle, value(bundle)).ToMessage() };
    }

    /// <summary>Plays each round that needs the bidder, until the auction ends.</summary>
    public static async Task PlayAsync(this LiveSale sale, int bidder, Func<V1.BidderView, Task> playRound)
    {
        while (await sale.ViewAsync(bidder, NeedsBidderOrHasEnded) is { OpenRound: not null } view)
            await playRound(view);

        static bool NeedsBidderOrHasEnded(V1.BidderView view) =>
            view.OpenRound is { Confirmed: false } || view.State is V1.AuctionState.Finished or V1.AuctionState.Failed;
    }

    public static V1.Submission TrueSubmission(int bidder, V1.BidderView view)
    {
        var catalogue = view.Catalogue.ToCore();
        var answers = view.OpenRound.Queries.Select(query => Answer(query, catalogue, TrueValue));
        return new V1.Submission
        {
            Round = view.OpenRound.Round,
            Answers = { answers },
            Confirm = true,
        };

        double TrueValue(Bundle bundle) => LiveSale.TrueValue(bidder, bundle);
    }

    public static Task PlayTruthfullyAsync(this LiveSale sale, int bidder) =>
        sale.PlayAsync(bidder, view => sale.SubmitAsync(bidder, TrueSubmission(bidder, view)));

    /// <summary>Each query got one answer, and each answer is true and as good as the best.</summary>
    public static void AssertTruthful(Transcript auction, int bidder, Func<Bundle, double> value)
    {
        const double Cent = 0.011;

        var catalogue = auction.Spec.Catalogue.ToCore();
        var answers = auction.Submissions(bidder).SelectMany(sent => sent.Answers).ToDictionary(sent => sent.QueryId);
        Assert.Contains(answers.Values, answer => answer.Choice?.Value > 0);
        foreach (var query in auction.Queries(bidder))
        {
            var answer = answers[query.Id];
            var given = (answer.Choice?.Bundle ?? query.Bundle).ToCore();
            var best = BundleFor(query, catalogue, value);
            double[] prices = [.. query.Offer?.Prices.Amounts.AsEnumerable() ?? catalogue.ReservePrices];
            Assert.Equal(value(given), answer.Choice?.Value ?? answer.Value, Cent);
            Assert.Equal(value(best) - best.Cost(prices), value(given) - given.Cost(prices), Cent);
        }
    }
}
