using Ica.Core;
using Ica.Core.Models;

namespace Ica.Contracts;

/// <summary>Maps the messages of value_model.proto. Reading a message also validates it.</summary>
internal static class ModelMapping
{
    /// <summary>Keeps every sum of coefficients far from the range of a float.</summary>
    private const double LargestCoefficient = 1e28;

    public static ValueModel ToCore(this V1.ValueModel? message, Catalogue catalogue) =>
        Require.Within<ValueModel>("model", () => message?.KindCase switch
            {
                V1.ValueModel.KindOneofCase.Network => Require.Within("network", () =>
                    ToCore(message.Network, catalogue.Count)
                ),
                V1.ValueModel.KindOneofCase.Quadratic => Require.Within("quadratic", () =>
                    ToCore(message.Quadratic, catalogue.Count)
                ),
                V1.ValueModel.KindOneofCase.KernelExpansion => Require.Within("kernel_expansion", () =>
                    ToCore(message.KernelExpansion, catalogue)
                ),
                V1.ValueModel.KindOneofCase.XorBids => new XorBids(
                    Require.Each(message.XorBids.Bids, "xor_bids.bids", bid => ToBid(bid, catalogue))
                ),
                V1.ValueModel.KindOneofCase.SiteModel => Require.Within("site_model", () =>
                    SiteModelMapping.ToCore(message.SiteModel, catalogue)
                ),
                V1.ValueModel.KindOneofCase.PackageModel => Require.Within("package_model", () =>
                    ToCore(message.PackageModel, catalogue)
                ),
                _ => throw new InputException("", "is required"),
            });

    public static V1.ValueModel ToMessage(this ValueModel model) =>
        model switch
        {
            Network network => new()
            {
                Network = new()
                {
                    Scale = network.Scale,
                    Layers =
                    {
                        network.Layers.Select(layer => new V1.Layer
                        {
                            Weights = { layer.Weights },
                            Biases = { layer.Biases },
                            Cutoffs = { layer.Cutoffs },
                            Linear = layer.Linear,
                        }),
                    },
                },
            },
            QuadraticForm form => new()
            {
                Quadratic = new() { Linear = { form.Linear }, Pairs = { form.Pairs } },
            },
            KernelExpansion sum => new()
            {
                KernelExpansion = new()
                {
                    Centres = { sum.Centres.Select(centre => centre.ToMessage()) },
                    Coefficients = { sum.Coefficients },
                    Gamma = sum.Gamma,
                    Exponential = sum.Exponential,
                },
            },
            SiteModel sites => new() { SiteModel = SiteModelMapping.ToMessage(sites) },
            PackageModel best => new()
            {
                PackageModel = new()
                {
                    Packages = { best.Packages.Select(package => package.ToMessage()) },
                    DisposalCost = best.DisposalCost,
                },
            },
            XorBids bids => new() { XorBids = new() { Bids = { bids.Bids.Select(bid => bid.ToMessage()) } } },
            _ => throw new ArgumentException($"No message holds a {model.GetType().Name}.", nameof(model)),
        };

    private static Report ToBid(V1.Report message, Catalogue catalogue)
    {
        var bid = message.ToCore(catalogue);
        return bid.Bundle.IsEmpty && bid.Value > 0
            ? throw new InputException("bundle", "a bid must name at least one good")
            : bid;
    }

    private static PackageModel ToCore(V1.PackageModel message, Catalogue catalogue)
    {
        Require.AtMost(message.Packages.Count, Limits.ReportsPerBidder, "packages", "packages");
        return new(
            Require.Each(message.Packages, "packages", package => ToBid(package, catalogue)),
            Require.Amount(message.DisposalCost, "disposal_cost")
        );
    }

    private static Network ToCore(V1.Network message, int inputs)
    {
        Require.InRange(message.Layers.Count, 1, Limits.Layers + 1, "layers");
        Require.AtMost(
            message.Layers.Sum(layer => (long)layer.Weights.Count),
            Limits.NetworkWeights,
            "layers",
            "weights"
        );
        var layers = Require.Each(message.Layers, "layers", layer =>
        {
            var (units, last) = (layer.Biases.Count, ReferenceEquals(layer, message.Layers[^1]));
            Require.That(
                units is >= 1 and <= Limits.LayerWidth,
                "biases",
                $"a layer has from 1 to {Limits.LayerWidth} units, one bias each, not {units}"
            );
            Require.That(!last || units == 1, "biases", $"the last layer must have 1 unit, not {units}");
            Require.That(
                layer.Weights.Count == units * inputs,
                "weights",
                $"{units} units with {inputs} inputs need {units * inputs} weights, not {layer.Weights.Count}"
            );
            Require.That(
                layer.Cutoffs.Count == 0 || (layer.Cutoffs.Count == units && layer.Cutoffs.All(cutoff => cutoff >= 0)),
                "cutoffs",
                "must be empty, or one per unit and not negative"
            );
            Require.That(
                !layer.Linear || (last && layer.Cutoffs.Count == 0),
                "linear",
                "only the last layer may be linear, and without cutoffs"
            );
            inputs = units;
            return new Layer(
                Finite(layer.Weights, "weights"),
                Finite(layer.Biases, "biases"),
                Finite(layer.Cutoffs, "cutoffs"),
                layer.Linear
            );
        });
        return new(layers, message.HasScale ? Require.InRange(message.Scale, 1e-30, LargestCoefficient, "scale") : 1);
    }

    private static QuadraticForm ToCore(V1.QuadraticForm message, int goods) =>
        new(
            Finite(message.Linear, goods, "linear"),
            message.Pairs.Count == 0 ? [] : Finite(message.Pairs, goods * (goods + 1) / 2, "pairs")
        );

    private static KernelExpansion ToCore(V1.KernelExpansion message, Catalogue catalogue)
    {
        Require.AtMost(message.Centres.Count, Limits.ReportsPerBidder, "centres", "centres");
        return new(
            Require.Each(message.Centres, "centres", centre => centre.ToCore(catalogue, "")),
            Finite(message.Coefficients, message.Centres.Count, "coefficients"),
            Require.InRange(message.Gamma, 0, 1e6, "gamma"),
            message.Exponential
        );
    }

    private static float[] Finite(IReadOnlyList<float> numbers, string field)
    {
        float[] copy = [.. numbers];
        var bad = Array.FindIndex(copy, number => !(Math.Abs(number) <= LargestCoefficient));
        return bad < 0
            ? copy
            : throw new InputException(
                $"{field}[{bad}]",
                $"must be a finite number of size at most {LargestCoefficient}, not {copy[bad]}"
            );
    }

    internal static double[] Finite(IReadOnlyList<double> numbers, int count, string field)
    {
        Require.That(numbers.Count == count, field, $"must hold {count} numbers, not {numbers.Count}");
        double[] copy = [.. numbers];
        return Array.TrueForAll(copy, number => Math.Abs(number) <= LargestCoefficient)
            ? copy
            : Require.Each(copy, field, number => Require.InRange(number, -LargestCoefficient, LargestCoefficient, ""));
    }
}
