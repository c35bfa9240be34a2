using Ica.Core.Models;

namespace Ica.Tests.Support;

// Random value models of every kind.
internal static partial class Markets
{
    private const float DeadUnitBias = -50;
    private const float AlwaysOnBias = 8;

    public static ValueModel Model(string kind, Catalogue catalogue, Rng rng) =>
        kind switch
        {
            "network" => Network(catalogue.Count, rng),
            "monotone" => Network(catalogue.Count, rng, monotone: true),
            "skip" => WithSkip(Network(catalogue.Count, rng, monotone: OneIn(2, rng)), rng),
            "or-bids" => new OrBids(Draw(rng.Below(4), () => RandomBids(catalogue, rng))),
            "quadratic" => RandomQuadraticForm(catalogue.Count, rng),
            "kernel" => RandomKernelExpansion(catalogue, rng),
            "packages" => RandomPackages(catalogue, rng),
            _ => RandomBids(catalogue, rng),
        };

    public static Network Network(int inputs, Rng rng, bool monotone = false, int width = 4)
    {
        const int MostHiddenLayers = 3;

        var hasCutoffs = monotone || OneIn(4, rng);
        var hiddenLayers = rng.Below(MostHiddenLayers + 1);

        var layers = new List<Layer>();
        for (var depth = 0; depth < hiddenLayers; depth++)
        {
            var units = 1 + rng.Below(width);
            var layer = RandomLayer(inputs, units, monotone, rng);
            var cutoffs = hasCutoffs ? Draw(units, () => (float)rng.Uniform(from: 0.2, to: 1.5)) : [];
            layers.Add(layer with { Cutoffs = cutoffs });
            inputs = units;
        }

        var output = RandomLayer(inputs, 1, monotone, rng);
        layers.Add(output with { Linear = monotone || OneIn(3, rng) });

        var scale = rng.Uniform(from: 0.5, to: 3);
        return new Network(layers, scale);
    }

    private static Network WithSkip(Network network, Rng rng) =>
        network with
        {
            Skip = Draw(network.Layers[0].Inputs, () => (float)rng.Uniform(from: -1, to: 1)),
        };

    private static Layer RandomLayer(int inputs, int units, bool monotone, Rng rng)
    {
        var leastWeight = monotone ? 0 : -1;
        var weights = Draw(units * inputs, () => (float)rng.Uniform(from: leastWeight, to: 1.3));
        var biases = Draw(units, () => RandomBias(monotone, rng));
        return new Layer(weights, biases, Cutoffs: []);
    }

    /// <summary>Each special case comes up one time in eight. Monotone networks have no bias above 0.</summary>
    private static float RandomBias(bool monotone, Rng rng) =>
        rng.Below(8) switch
        {
            0 => DeadUnitBias,
            1 when !monotone => AlwaysOnBias,
            2 => 0,
            _ => (float)rng.Uniform(-1, monotone ? 0 : 1),
        };

    private static Network WideNetwork(int inputs, Rng rng)
    {
        const int Width = 96;

        var first = CentredLayer(inputs, Width, rng);
        var second = CentredLayer(Width, Width, rng);
        var output = CentredLayer(Width, 1, rng) with { Linear = true };
        return new Network([first, second, output]);
    }

    /// <summary>With weights around zero and no biases, bounds cannot tell which units are on.</summary>
    private static Layer CentredLayer(int inputs, int units, Rng rng)
    {
        const double MeanCoefficient = 0.25;
        const float Shrinkage = 3;

        var coefficients = Coefficients(inputs * units, rng);
        var weights = coefficients.Select(coefficient => (float)(coefficient - MeanCoefficient) / Shrinkage);
        return new Layer([.. weights], Biases: new float[units], Cutoffs: []);
    }

    private static QuadraticForm RandomQuadraticForm(int goods, Rng rng)
    {
        var linear = Coefficients(goods, rng);

        var isLinear = OneIn(4, rng);
        var pairs = goods * (goods + 1) / 2;
        var quadratic = isLinear ? [] : Coefficients(pairs, rng);
        return new QuadraticForm(linear, quadratic);
    }

    private static KernelExpansion RandomKernelExpansion(Catalogue catalogue, Rng rng)
    {
        const int SupportVectors = 4;
        const double Gamma = 0.3;

        var centres = Draw(SupportVectors, () => Bundle(catalogue, rng));
        var coefficients = Coefficients(SupportVectors, rng);
        return new KernelExpansion(centres, coefficients, Gamma, Exponential: OneIn(2, rng));
    }

    private static PackageModel RandomPackages(Catalogue catalogue, Rng rng)
    {
        const int MostPackages = 4;
        double[] disposalCosts = [0, 0.1, 0.2];

        var count = rng.Below(MostPackages + 1);
        var packages = Draw(count, () => new Report(Bundle(catalogue, rng), rng.Uniform(from: 0, to: 3)));
        var disposalCost = disposalCosts[rng.Below(disposalCosts.Length)];
        return new PackageModel([.. packages.Where(package => !package.Bundle.IsEmpty)], disposalCost);
    }

    private static XorBids RandomBids(Catalogue catalogue, Rng rng)
    {
        const int MostBids = 5;
        const int HighestBid = 7;

        var count = rng.Below(MostBids + 1);
        var bids = Draw(count, () => new Report(Bundle(catalogue, rng), rng.Below(HighestBid + 1)));
        return new XorBids([.. bids.Where(bid => !bid.Bundle.IsEmpty)]);
    }

    private static double[] Coefficients(int count, Rng rng) => Draw(count, () => rng.Uniform(from: -1, to: 1.5));
}
