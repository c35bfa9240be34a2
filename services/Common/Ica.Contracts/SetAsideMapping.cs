using Ica.Core;

namespace Ica.Contracts;

/// <summary>Maps set-asides. Reading a message also validates it.</summary>
internal static class SetAsideMapping
{
    /// <summary>Each bidder of a group gets a limit of its own that lists the goods.</summary>
    private const int MostBiddersTimesGoods = 1_000_000;

    public static SetAside[] ToCore(
        this IReadOnlyList<V1.SetAside> messages,
        Catalogue catalogue,
        IEnumerable<string> bidderNames
    )
    {
        Require.AtMost(messages.Count, Limits.SetAsides, "set_asides", "set-asides");
        var size = messages.Sum(message => (long)message.Bidders.Count * Math.Max(1, message.Goods.Count));
        Require.AtMost(size, MostBiddersTimesGoods, "set_asides", "bidders times goods over all set-asides");

        var positions = bidderNames
            .Index()
            .ToLookup(bidder => bidder.Item, bidder => bidder.Index, StringComparer.OrdinalIgnoreCase);
        return Require.Each(messages, "set_asides", message => Read(message, catalogue, positions));
    }

    /// <summary>The limit without the names of those who share it.</summary>
    public static V1.AllocationLimit ToLimit(this V1.SetAside message) =>
        new() { Goods = { message.Goods }, MaxUnits = message.MaxUnits };

    private static SetAside Read(V1.SetAside message, Catalogue catalogue, ILookup<string, int> positions)
    {
        Require.That(message.Bidders.Count > 0, "bidders", "must name the bidders who share the limit");
        Require.That(message.HasMaxUnits, "max_units", "is required: the most units that these bidders win together");

        var members = Require.Each(message.Bidders, "bidders", name => PositionOf(name, positions));
        return new SetAside([.. members.Distinct().Order()], message.ToLimit().ToCore(catalogue));
    }

    private static int PositionOf(string name, ILookup<string, int> positions) =>
        positions[name].ToArray() switch
        {
            [var only] => only,
            [] => throw new InputException("", $"there is no bidder named {Require.Quote(name)}"),
            _ => throw new InputException("", $"several bidders are named {Require.Quote(name)}; rename them"),
        };
}
