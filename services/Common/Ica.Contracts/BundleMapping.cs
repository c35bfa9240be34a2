using Ica.Core;

namespace Ica.Contracts;

/// <summary>Maps bundles, and the reports and awards that hold them.</summary>
internal static class BundleMapping
{
    /// <summary>Reads a bundle that was validated before, such as one from a stored history.</summary>
    public static Bundle ToCore(this V1.Bundle? message)
    {
        if (message is null || message.Goods.Count == 0)
            return Bundle.Empty;

        var counts = message.Counts.Count > 0 ? message.Counts : Enumerable.Repeat(1, message.Goods.Count);
        return Bundle.FromLots([.. message.Goods], [.. counts]);
    }

    /// <summary>Reads a bundle, and checks it against the catalogue.</summary>
    public static Bundle ToCore(this V1.Bundle? message, Catalogue catalogue, string field = "bundle")
    {
        if (message is null)
            return Bundle.Empty;

        var countsMatchGoods = message.Counts.Count == 0 || message.Counts.Count == message.Goods.Count;
        Require.That(countsMatchGoods, field, "counts must be empty, or one per listed good");

        var bundle = message.ToCore();
        CheckLots(bundle, catalogue, field);
        return bundle;
    }

    /// <summary>The counts are left out if all are 1.</summary>
    public static V1.Bundle ToMessage(this Bundle bundle)
    {
        var message = new V1.Bundle { Goods = { bundle.Goods.ToArray() } };
        if (bundle.Counts.ContainsAnyExcept(1))
            message.Counts.AddRange(bundle.Counts.ToArray());
        return message;
    }

    public static Report ToCore(this V1.Report message, Catalogue catalogue) =>
        new(message.Bundle.ToCore(catalogue), Require.Amount(message.Value, "value"));

    public static V1.Report ToMessage(this Report report) =>
        new() { Bundle = report.Bundle.ToMessage(), Value = report.Value };

    public static Award ToCore(this V1.Award message) => new(message.Bundle.ToCore(), message.Value, message.Payment);

    public static V1.Award ToMessage(this Award award) =>
        new()
        {
            Bundle = award.Bundle.ToMessage(),
            Value = award.Value,
            Payment = award.Payment,
        };

    // Every bid passes here, so no message is built unless it is thrown.
    private static void CheckLots(Bundle bundle, Catalogue catalogue, string field)
    {
        var lastGood = catalogue.Count - 1;
        for (var lot = 0; lot < bundle.Goods.Length; lot++)
        {
            var good = bundle.Goods[lot];
            if (good < 0 || good > lastGood)
                throw new InputException(field, $"there is no good {good}: positions go from 0 to {lastGood}");
            if (lot > 0 && good == bundle.Goods[lot - 1])
                throw new InputException(field, $"good {good} is listed twice");

            var count = bundle.Counts[lot];
            var supply = catalogue.Units[good];
            if (count < 1 || count > supply)
            {
                var name = Require.Quote(catalogue.Goods[good].Name);
                throw new InputException(field, $"the count of {name} must be from 1 to {supply}, not {count}");
            }
        }
    }
}
