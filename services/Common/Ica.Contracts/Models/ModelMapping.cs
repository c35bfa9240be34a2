using Ica.Core;
using Ica.Core.Models;
using ModelKind = Ica.V1.ValueModel.KindOneofCase;

namespace Ica.Contracts;

/// <summary>Maps the messages of value_model.proto. Reading a message also validates it.</summary>
internal static class ModelMapping
{
    public static ValueModel ToCore(this V1.ValueModel? message, Catalogue catalogue) =>
        Require.Within("model", () => ReadModel(message, catalogue));

    public static V1.ValueModel ToMessage(this ValueModel model) =>
        model switch
        {
            Network network => new() { Network = NetworkMapping.Write(network) },
            QuadraticForm form => new() { Quadratic = Write(form) },
            KernelExpansion expansion => new() { KernelExpansion = Write(expansion) },
            SiteModel siteModel => new() { SiteModel = SiteModelMapping.ToMessage(siteModel) },
            PackageModel packageModel => new() { PackageModel = Write(packageModel) },
            XorBids bids => new() { XorBids = Write(bids) },
            OrBids bids => new() { OrBids = new() { Groups = { bids.Groups.Select(Write) } } },
            _ => throw new ArgumentException($"No message holds a {model.GetType().Name}.", nameof(model)),
        };

    public static bool HoldsBids(this V1.ValueModel? message) =>
        message?.KindCase is ModelKind.XorBids or ModelKind.OrBids;

    /// <summary>XOR bids are one group, and other models have none.</summary>
    public static IReadOnlyList<V1.XorBids> BidGroups(this V1.ValueModel? message) =>
        message?.KindCase switch
        {
            ModelKind.XorBids => [message.XorBids],
            ModelKind.OrBids => message.OrBids.Groups,
            _ => [],
        };

    private static ValueModel ReadModel(V1.ValueModel? message, Catalogue catalogue)
    {
        switch (message?.KindCase)
        {
            case ModelKind.Network:
                return Require.Within("network", () => NetworkMapping.Read(message.Network, catalogue.Count));
            case ModelKind.Quadratic:
                return Require.Within("quadratic", () => Read(message.Quadratic, catalogue.Count));
            case ModelKind.KernelExpansion:
                return Require.Within("kernel_expansion", () => Read(message.KernelExpansion, catalogue));
            case ModelKind.XorBids:
                return Require.Within("xor_bids", () => Read(message.XorBids, catalogue));
            case ModelKind.OrBids:
                return Require.Within("or_bids", () => Read(message.OrBids, catalogue));
            case ModelKind.SiteModel:
                return Require.Within("site_model", () => SiteModelMapping.ToCore(message.SiteModel, catalogue));
            case ModelKind.PackageModel:
                return Require.Within("package_model", () => Read(message.PackageModel, catalogue));
            default:
                throw new InputException("", "is required");
        }
    }

    private static QuadraticForm Read(V1.QuadraticForm message, int goods)
    {
        var linear = ModelNumbers.Read(message.Linear, goods, "linear");
        if (message.Pairs.Count == 0)
            return new QuadraticForm(linear, Pairs: []);

        var pairCount = goods * (goods + 1) / 2;
        return new QuadraticForm(linear, ModelNumbers.Read(message.Pairs, pairCount, "pairs"));
    }

    private static V1.QuadraticForm Write(QuadraticForm form) =>
        new() { Linear = { form.Linear }, Pairs = { form.Pairs } };

    private static KernelExpansion Read(V1.KernelExpansion message, Catalogue catalogue)
    {
        Require.AtMost(message.Centres.Count, Limits.ReportsPerBidder, "centres", "centres");

        var centres = Require.Each(message.Centres, "centres", centre => centre.ToCore(catalogue, field: ""));
        var coefficients = ModelNumbers.Read(message.Coefficients, centres.Length, "coefficients");
        var gamma = Require.InRange(message.Gamma, 0, ModelNumbers.LargestGamma, "gamma");
        return new KernelExpansion(centres, coefficients, gamma, message.Exponential);
    }

    private static V1.KernelExpansion Write(KernelExpansion expansion) =>
        new()
        {
            Centres = { expansion.Centres.Select(centre => centre.ToMessage()) },
            Coefficients = { expansion.Coefficients },
            Gamma = expansion.Gamma,
            Exponential = expansion.Exponential,
        };

    private static XorBids Read(V1.XorBids message, Catalogue catalogue) =>
        new(Require.Each(message.Bids, "bids", bid => ReadBid(bid, catalogue)));

    private static V1.XorBids Write(XorBids model) => new() { Bids = { model.Bids.Select(bid => bid.ToMessage()) } };

    private static OrBids Read(V1.OrBids message, Catalogue catalogue)
    {
        Require.AtMost(message.Groups.Count, Limits.Bids, "groups", "groups");
        return new(Require.Each(message.Groups, "groups", group => Read(group, catalogue)));
    }

    private static PackageModel Read(V1.PackageModel message, Catalogue catalogue)
    {
        Require.AtMost(message.Packages.Count, Limits.ReportsPerBidder, "packages", "packages");

        var packages = Require.Each(message.Packages, "packages", package => ReadBid(package, catalogue));
        var disposalCost = Require.Amount(message.DisposalCost, "disposal_cost");
        return new PackageModel(packages, disposalCost);
    }

    private static V1.PackageModel Write(PackageModel model) =>
        new()
        {
            Packages = { model.Packages.Select(package => package.ToMessage()) },
            DisposalCost = model.DisposalCost,
        };

    private static Report ReadBid(V1.Report message, Catalogue catalogue)
    {
        var bid = message.ToCore(catalogue);
        if (bid.Bundle.IsEmpty && bid.Value > 0)
            throw new InputException("bundle", "a bid must name at least one good");
        return bid;
    }
}
