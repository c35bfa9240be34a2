using Google.Protobuf.Collections;

namespace Ica.Files;

/// <summary>Looks for names and labels in an auction file that YAML has joined or cut in two.</summary>
internal static class TypedNames
{
    /// <summary>Splits `A, B` where it stands for goods or bidders, unless one has that very name.</summary>
    public static void SplitLists(V1.AuctionSpec spec)
    {
        var goods = spec.Catalogue?.Goods ?? [];
        var limits = spec.Limits.Concat(spec.Bidders.SelectMany(bidder => bidder.Limits));
        var listsOfGoods = goods
            .Select(good => good.Neighbours)
            .Concat(limits.Select(limit => limit.Goods))
            .Concat(spec.SetAsides.Select(setAside => setAside.Goods));

        Split(listsOfGoods, goods.Select(good => good.Name));
        Split(spec.SetAsides.Select(setAside => setAside.Bidders), spec.Bidders.Select(bidder => bidder.Name));
    }

    public static IEnumerable<string> Doubts(V1.AuctionSpec spec)
    {
        if (spec.Bidders is [{ Name: var only }] && !only.All(char.IsLetter))
            yield return $"bidders: {Require.Quote(only)} is read as the only bidder; list several as [Ann, Bob]";

        if (spec.Catalogue?.Goods is [{ Name: var good }] && good.AsSpan().ContainsAny(',', ';'))
            yield return $"goods: {Require.Quote(good)} is read as the only good; list several as [North, South]";

        foreach (var name in spec.Bidders.Select(bidder => bidder.Name).Where(TypedList.IsLegalForm))
            yield return $"bidders: {Require.Quote(name)} is read as a bidder; put a name with a comma in quotes";

        var labels = (spec.Catalogue?.Goods ?? []).SelectMany(listed => listed.Labels);
        if (labels.FirstOrDefault(label => label.Value is "").Key is { } key)
            yield return $"labels: {Require.Quote(key)} is read as an empty label; put text with a comma in quotes";
    }

    private static void Split(IEnumerable<RepeatedField<string>> lists, IEnumerable<string> knownNames)
    {
        var names = knownNames.ToHashSet(StringComparer.OrdinalIgnoreCase);
        foreach (var list in lists)
        {
            string[] listed = [.. list.SelectMany(NamesIn)];
            list.Clear();
            list.AddRange(listed);
        }

        string[] NamesIn(string text)
        {
            var parts = text.Split([',', ';'], StringSplitOptions.TrimEntries);
            return !names.Contains(text) && parts.All(names.Contains) ? parts : [text];
        }
    }
}
