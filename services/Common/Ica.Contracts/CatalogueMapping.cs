using Ica.Core;

namespace Ica.Contracts;

/// <summary>Maps catalogues, and the allocation limits on their goods. Reading a message also validates it.</summary>
internal static class CatalogueMapping
{
    public static Catalogue ToCore(this V1.Catalogue? message) =>
        Require.Within("catalogue", () => ReadCatalogue(message));

    public static V1.Catalogue ToMessage(this Catalogue catalogue) =>
        new() { Goods = { catalogue.Goods.Select(good => WriteGood(good, catalogue)) } };

    public static AllocationLimit[] ToCore(this IReadOnlyList<V1.AllocationLimit> messages, Catalogue catalogue)
    {
        Require.AtMost(messages.Count, Limits.Goods, "limits", "limits");
        return Require.Each(messages, "limits", message => message.ToCore(catalogue));
    }

    public static AllocationLimit ToCore(this V1.AllocationLimit message, Catalogue catalogue)
    {
        var named = Require.Each(message.Goods, "goods", catalogue.PositionOf);
        var goods = named.Length == 0 ? Enumerable.Range(0, catalogue.Count) : named.Distinct().Order();
        var maxUnits = Require.InRange(message.MaxUnits, 0, Limits.Units, "max_units");
        return new AllocationLimit([.. goods], maxUnits);
    }

    public static V1.AllocationLimit ToMessage(this AllocationLimit limit, Catalogue catalogue)
    {
        var message = new V1.AllocationLimit { MaxUnits = limit.MaxUnits };
        var coversEveryGood = limit.Goods.Length == catalogue.Count;
        if (!coversEveryGood)
            message.Goods.AddRange(NamesOf(limit.Goods, catalogue));
        return message;
    }

    private static Catalogue ReadCatalogue(V1.Catalogue? message)
    {
        Require.That(message is { Goods.Count: > 0 }, "goods", "there must be at least one good");
        Require.AtMost(message.Goods.Count, Limits.Goods, "goods", "goods");

        var catalogue = new Catalogue(Require.Each(message.Goods, "goods", ReadGood));
        Require.AtMost(catalogue.Units.Sum(), Limits.Units, "goods", "units in all");
        if (message.Goods.All(good => good.Neighbours.Count == 0))
            return catalogue;

        // Neighbours are given by name, so they can be read only once all goods are known.
        var listed = Require.Each(message.Goods, "goods", good => ReadNeighbours(good, catalogue));
        var neighbours = MakeSymmetric(listed);
        var goods = catalogue.Goods.Select((good, position) => good with { Neighbours = [.. neighbours[position]] });
        return new Catalogue(goods);
    }

    private static Good ReadGood(V1.Good good)
    {
        CheckLabelsAndNumbers(good);
        var name = Require.Name(good.Name, "name");
        var units = good.HasUnits ? Require.InRange(good.Units, 1, Limits.UnitsPerGood, "units") : 1;

        return new Good(name, units)
        {
            ReservePrice = Require.Amount(good.ReservePrice, "reserve_price"),
            CeilingPrice = good.HasCeilingPrice ? Require.Amount(good.CeilingPrice, "ceiling_price") : null,
            Labels = good.Labels,
            Numbers = good.Numbers,
        };
    }

    private static void CheckLabelsAndNumbers(V1.Good good)
    {
        var count = good.Labels.Count + good.Numbers.Count;
        Require.AtMost(count, Limits.LabelsAndNumbersPerGood, "labels", "labels and numbers");

        foreach (var key in good.Labels.Keys.Concat(good.Numbers.Keys))
            Require.Name(key, "labels");
        foreach (var (key, label) in good.Labels)
            Require.Text(label, $"labels.{key}");
        foreach (var (key, number) in good.Numbers)
            Require.InRange(number, -Limits.Amount, Limits.Amount, $"numbers.{key}");
    }

    private static int[] ReadNeighbours(V1.Good good, Catalogue catalogue) =>
        Require.Each(good.Neighbours, "neighbours", catalogue.PositionOf);

    /// <summary>Two goods are neighbours if either lists the other. No good is its own neighbour.</summary>
    private static SortedSet<int>[] MakeSymmetric(int[][] listed)
    {
        var neighbours = Array.ConvertAll(listed, _ => new SortedSet<int>());
        for (var good = 0; good < listed.Length; good++)
        {
            foreach (var other in listed[good])
            {
                if (other == good)
                    continue;

                neighbours[good].Add(other);
                neighbours[other].Add(good);
            }
        }

        return neighbours;
    }

    private static V1.Good WriteGood(Good good, Catalogue catalogue)
    {
        var message = new V1.Good
        {
            Name = good.Name,
            Units = good.Units,
            ReservePrice = good.ReservePrice,
            Labels = { good.Labels.ToDictionary() },
            Numbers = { good.Numbers.ToDictionary() },
            Neighbours = { NamesOf(good.Neighbours, catalogue) },
        };
        if (good.CeilingPrice is { } ceiling)
            message.CeilingPrice = ceiling;
        return message;
    }

    private static IEnumerable<string> NamesOf(IEnumerable<int> goods, Catalogue catalogue) =>
        goods.Select(good => catalogue.Goods[good].Name);
}
