using Ica.Cli;
using Ica.Core.Models;
using Ica.Solver.Problems;

namespace Ica.Tests.Support;

/// <summary>
/// Bids on random bundles whose values nearly follow their sizes. Prices rule out next to none of them, so a proof
/// takes a search that grows steeply with their number.
/// </summary>
internal sealed class DenseSale
{
    public const double ReservePrice = 2;

    private const int CentsPerGood = 1000;
    private const int SpreadInCents = 500;

    private readonly Catalogue catalogue;

    public DenseSale(int bidders, int bidsEach, int goods, int bundleSize)
    {
        var rng = new Rng(LiveSale.Seed);
        catalogue = new([
            .. Enumerable.Range(0, goods).Select(good => new Good($"g{good}") { ReservePrice = ReservePrice }),
        ]);
        Bids = [.. Enumerable.Range(0, bidders).Select(_ => DrawBids())];

        XorBids DrawBids()
        {
            var bundles = Enumerable.Range(0, bidsEach).Select(_ => DrawBundle()).Distinct().ToArray();
            return new([.. bundles.Select(bundle => new Report(bundle, DrawValue(bundle)))]);
        }

        Bundle DrawBundle() => Bundle.Of(Enumerable.Range(0, bundleSize).Select(_ => rng.Below(goods)).Distinct());

        double DrawValue(Bundle bundle) => (CentsPerGood * bundle.Size + rng.Below(SpreadInCents)) / 100.0;
    }

    /// <summary>Far beyond what any solver proves.</summary>
    public static DenseSale Endless { get; } = new(bidders: 20, bidsEach: 300, goods: 200, bundleSize: 12);

    public XorBids[] Bids { get; }

    /// <summary>The problem that a sale of these bids raises, with its tie-break.</summary>
    public V1.SolveRequest Request(V1.PaymentRule rule)
    {
        var request = Markets.Request(catalogue, Bids);
        request.Problems.Clear();
        request.Problems.Add(new V1.Problem { PaymentRule = rule });
        request.Seed = Rng.Derive(LiveSale.Seed, "ties");
        request.CurrencyUnit = 0.01;
        return request;
    }

    /// <summary>The awards that one plain call of the solver gives, rounded as a sale rounds them.</summary>
    public V1.Solution Solve(V1.PaymentRule rule)
    {
        var request = Request(rule);
        request.RoundIntoCore = rule == V1.PaymentRule.VcgNearest;
        return Solving.Run(request, default).Solutions[0];
    }

    /// <summary>Creates a sale of one round, in which everyone bids and confirms.</summary>
    public async Task<string> SellAsync(Connection auctioneer, string address, V1.PaymentRule rule)
    {
        var isPvm = rule is V1.PaymentRule.Pvm or V1.PaymentRule.PvmFloored;
        var spec = LiveSale.Spec(isPvm ? V1.Mechanism.Pvm : V1.Mechanism.Mlca, Bids.Length);
        spec.Catalogue = catalogue.ToMessage();
        spec.PaymentRule = rule;
        spec.Queries = spec.InitialQueries = 1;

        await using var sale = await LiveSale.CreateAsync(auctioneer, address, spec);
        await sale.RoundAsync(bidder: 0);
        foreach (var (bidder, own) in Bids.Index())
        {
            var bids = own.Bids.Select(bid => bid.ToMessage());
            await sale.SubmitAsync(
                bidder,
                new()
                {
                    Round = 1,
                    Bids = { bids },
                    Confirm = true,
                }
            );
        }

        return sale.Id;
    }
}
