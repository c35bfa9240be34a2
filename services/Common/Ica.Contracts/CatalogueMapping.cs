using Ica.Core;

namespace Ica.Contracts;

/// <summary>Maps the messages of catalogue.proto. Reading a message also validates it.</summary>
internal static class CatalogueMapping
{
    public static Catalogue ToCore(this V1.Catalogue? message) => Require.Within("catalogue", () =>
        {
            Require.That(message is { Goods.Count: > 0 }, "goods", "there must be at least one good");
            Require.AtMost(message.Goods.Count, Limits.Goods, "goods", "goods");
            var plain = new Catalogue(Require.Each(message.Goods, "goods", ToCore));
            Require.AtMost(plain.Units.Sum(), Limits.Units, "goods", "units in all");
            if (message.Goods.All(good => good.Neighbours.Count == 0))
                return plain;
            var named = Require.Each(message.Goods, "goods", good =>
                Require.Each(good.Neighbours, "neighbours", plain.PositionOf)
            );
            var adjacent = named
                .SelectMany((others, g) => others.SelectMany(h => new[] { (From: g, To: h), (From: h, To: g) }))
                .ToLookup(pair => pair.From, pair => pair.To);
            return new Catalogue(
                plain.Goods.Select(
                    (good, g) => good with { Neighbours = [.. adjacent[g].Where(h => h != g).Distinct().Order()] }
                )
            );
        });

    public static V1.Catalogue ToMessage(this Catalogue catalogue) =>
        new()
        {
            Goods =
            {
                catalogue.Goods.Select(good => new V1.Good
                {
                    Name = good.Name,
                    Units = good.Units,
                    ReservePrice = good.ReservePrice,
                    Labels = { good.Labels.ToDictionary() },
                    Numbers = { good.Numbers.ToDictionary() },
                    Neighbours = { good.Neighbours.Select(g => catalogue.Goods[g].Name) },
                }),
            },
        };

    /// <summary>Reads a bundle that was validated before, such as one from a stored history.</summary>
    public static Bundle ToCore(this V1.Bundle? message) =>
        message is null or { Goods.Count: 0 }
            ? Bundle.Empty
            : Bundle.FromLots(
                [.. message.Goods],
                [.. message.Counts.Count > 0 ? message.Counts : Enumerable.Repeat(1, message.Goods.Count)]
            );

    public static Bundle ToCore(this V1.Bundle? message, Catalogue catalogue, string field = "bundle")
    {
        if (message is null)
            return Bundle.Empty;
        Require.That(
            message.Counts.Count == 0 || message.Counts.Count == message.Goods.Count,
            field,
            "counts must be empty, or one per listed good"
        );
        var bundle = message.ToCore();
        for (var k = 0; k < bundle.Goods.Length; k++)
        {
            var (g, count) = (bundle.Goods[k], bundle.Counts[k]);
            if (g < 0 || g >= catalogue.Count)
                throw new InputException(field, $"there is no good {g}: positions go from 0 to {catalogue.Count - 1}");
            if (k > 0 && g == bundle.Goods[k - 1])
                throw new InputException(field, $"good {g} is listed twice");
            if (count < 1 || count > catalogue.Units[g])
                throw new InputException(
                    field,
                    $"the count of {Require.Quote(catalogue.Goods[g].Name)} must be from 1 to {catalogue.Units[g]}, not {count}"
                );
        }

        return bundle;
    }

    public static V1.Bundle ToMessage(this Bundle bundle)
    {
        var message = new V1.Bundle { Goods = { bundle.Goods.ToArray() } };
        if (bundle.Counts.ContainsAnyExcept(1))
            message.Counts.AddRange(bundle.Counts.ToArray());
        return message;
    }

    public static AllocationLimit[] ToCore(this IReadOnlyList<V1.AllocationLimit> messages, Catalogue catalogue)
    {
        Require.AtMost(messages.Count, Limits.Goods, "limits", "limits");
        return Require.Each(messages, "limits", limit => new AllocationLimit(
            [
                .. limit.Goods.Count == 0
                    ? Enumerable.Range(0, catalogue.Count)
                    : Require.Each(limit.Goods, "goods", catalogue.PositionOf).Distinct().Order(),
            ],
            Require.InRange(limit.MaxUnits, 0, Limits.Units, "max_units")
        ));
    }

    public static V1.AllocationLimit ToMessage(this AllocationLimit limit, Catalogue catalogue) =>
        new()
        {
            Goods = { limit.Goods.Length == catalogue.Count ? [] : limit.Goods.Select(g => catalogue.Goods[g].Name) },
            MaxUnits = limit.MaxUnits,
        };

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

    private static Good ToCore(V1.Good good)
    {
        Require.AtMost(good.Labels.Count + good.Numbers.Count, 32, "labels", "labels and numbers");
        foreach (var key in good.Labels.Keys.Concat(good.Numbers.Keys))
            Require.Name(key, "labels");
        foreach (var (key, label) in good.Labels)
            Require.Text(label, $"labels.{key}");
        foreach (var (key, number) in good.Numbers)
            Require.InRange(number, -Limits.Amount, Limits.Amount, $"numbers.{key}");
        return new Good(
            Require.Name(good.Name, "name"),
            good.HasUnits ? Require.InRange(good.Units, 1, Limits.UnitsPerGood, "units") : 1
        )
        {
            ReservePrice = Require.Amount(good.ReservePrice, "reserve_price"),
            Labels = good.Labels,
            Numbers = good.Numbers,
        };
    }
}
