using Ica.Core.Models;

namespace Ica.Benchmarks;

/// <summary>A random problem of a given size. Its bidders have XOR bids or, with no bids, networks.</summary>
internal sealed record RandomProblem(int Bidders, int Goods, int BidsEach = 0)
{
    private const int HiddenUnits = 16;

    // Weights lean to the positive side, so that more goods tend to be worth more.
    private const double LowestWeight = -0.6;
    private const double HighestWeight = 1;

    // A bid draws its goods, with repeats, from a window of neighbours.
    private const int WindowGoods = 25;
    private const int FewestDraws = 2;
    private const int MostDraws = 21;

    // value = goods ^ SynergyExponent * a uniform price
    private const double SynergyExponent = 1.1;
    private const double LowestPrice = 50;
    private const double HighestPrice = 150;

    public bool HasBids => BidsEach > 0;

    public V1.SolveRequest ToRequest(V1.SolverSettings settings)
    {
        var catalogue = Catalogue.Of(Enumerable.Repeat(1, Goods));
        var request = new V1.SolveRequest { Catalogue = catalogue.ToMessage(), Settings = settings };

        var rng = new Rng(1);
        for (var bidder = 0; bidder < Bidders; bidder++)
        {
            ValueModel model = HasBids ? RandomBids(rng) : RandomNetwork(rng);
            request.Bidders.Add(new V1.ModelledBidder { Model = model.ToMessage() });
        }

        return request;
    }

    private Network RandomNetwork(Rng rng)
    {
        var first = RandomLayer(inputs: Goods, units: HiddenUnits, rng);
        var second = RandomLayer(inputs: HiddenUnits, units: HiddenUnits, rng);
        var output = RandomLayer(inputs: HiddenUnits, units: 1, rng);
        return new([first, second, output]);
    }

    private static Layer RandomLayer(int inputs, int units, Rng rng)
    {
        var weights = Enumerable.Range(0, inputs * units).Select(_ => (float)rng.Uniform(LowestWeight, HighestWeight));
        var biases = new float[units];
        return new([.. weights], biases, []);
    }

    private XorBids RandomBids(Rng rng) => new([.. Enumerable.Range(0, BidsEach).Select(_ => RandomBid(rng))]);

    private Report RandomBid(Rng rng)
    {
        var windowStart = rng.Below(Goods);
        var draws = FewestDraws + rng.Below(MostDraws - FewestDraws + 1);
        var drawnGoods = Enumerable.Range(0, draws).Select(_ => (windowStart + rng.Below(WindowGoods)) % Goods);
        var bundle = Bundle.Of(drawnGoods.Distinct());

        var value = Math.Pow(bundle.Goods.Length, SynergyExponent) * rng.Uniform(LowestPrice, HighestPrice);
        return new(bundle, Math.Round(value, digits: 2));
    }
}
