using System.Globalization;
using Ica.Core.Models;

namespace Ica.Tests.Orchestrator.Rules;

/// <summary>One bid per bidder on goods that are named by letters, written as "A 28; B 20; AB 32".</summary>
internal sealed class LetterBids(string text, params double[] reservePrices)
{
    /// <summary>With so many goods, the one random query of a sale is not for a bundle that has a bid.</summary>
    private const int Goods = 16;

    public Report[] Bids { get; } = [.. text.Split("; ").Select(Parse)];

    private Catalogue Catalogue => new(Enumerable.Range(0, Goods).Select(GoodAt));

    public V1.SolveRequest Request(V1.PaymentRule rule)
    {
        var request = Markets.Request(Catalogue, Bids.Select(bid => new XorBids([bid])));
        request.Problems[0].PaymentRule = rule;
        return request;
    }

    /// <summary>A sale of one round, in whole units of money.</summary>
    public V1.AuctionSpec Spec(V1.PaymentRule rule)
    {
        var spec = LiveSale.Spec(V1.Mechanism.Mlca, Bids.Length);
        spec.Catalogue = Catalogue.ToMessage();
        spec.Queries = 1;
        spec.InitialQueries = 1;
        spec.PaymentRule = rule;
        spec.CurrencyUnit = 1;
        spec.RoundLength = new() { Seconds = 600 };
        return spec;
    }

    public async Task SubmitAsync(LiveSale sale)
    {
        await sale.RoundAsync(0);
        foreach (var (bidder, bid) in Bids.Index())
            await sale.SubmitAsync(
                bidder,
                new()
                {
                    Round = 1,
                    Bids = { bid.ToMessage() },
                    Confirm = true,
                }
            );
    }

    private static Report Parse(string bid)
    {
        var parts = bid.Split(' ');
        var bundle = Bundle.Of(parts[0].Select(letter => letter - 'A'));
        return new Report(bundle, double.Parse(parts[1], CultureInfo.InvariantCulture));
    }

    private Good GoodAt(int position) =>
        new($"{(char)('A' + position)}") { ReservePrice = reservePrices.ElementAtOrDefault(position) };
}
