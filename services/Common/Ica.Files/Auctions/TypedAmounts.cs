using YamlDotNet.RepresentationModel;

namespace Ica.Files;

/// <summary>
/// Rewrites an auction file's amounts as plain numbers. The values of one key are read together, like a column of a
/// catalogue table, so that one of them can settle the decimal mark for the others.
/// </summary>
internal static class TypedAmounts
{
    private const string Numbers = "numbers";

    private static readonly string[] AmountKeys =
    [
        "units",
        "reserve_price",
        "ceiling_price",
        "currency_unit",
        "deposit",
    ];

    public static void Rewrite(YamlMappingNode root, string source, Dialect dialect)
    {
        foreach (var column in AmountsIn(root).GroupBy(amount => amount.Key, amount => amount.Value))
        {
            var values = column.OfType<YamlScalarNode>().Where(value => !Yaml.IsNull(value)).ToArray();
            var arePlain = values.All(value => NumberText.Plain(value.Value!) is not null);
            if (!arePlain)
                RewriteColumn(column.Key, values, source, dialect);
            else if (!IsAttribute(column.Key) && dialect.Mark != DecimalMark.Point)
                WarnIfThousands(column.Key, values, doubt => dialect.Warn($"{source}, {doubt}"));
        }
    }

    private static bool IsAttribute(string key) => key.StartsWith(Numbers, StringComparison.Ordinal);

    private static IEnumerable<YamlEntry> AmountsIn(YamlNode node) =>
        node switch
        {
            YamlSequenceNode list => list.SelectMany(AmountsIn),
            YamlMappingNode => Yaml.Entries(node, "").SelectMany(AmountsIn),
            _ => [],
        };

    private static IEnumerable<YamlEntry> AmountsIn(YamlEntry entry) =>
        Yaml.Fold(entry.Key) switch
        {
            "catalogue" or "goods" or "bidders" => AmountsIn(entry.Value),
            "startprices" => (entry.Value as YamlSequenceNode ?? []).Select(price => entry with { Value = price }),
            Numbers => Yaml.Entries(entry.Value, Numbers)
                .Select(number => number with { Key = $"{Numbers}.{number.Key}" }),
            _ => AmountKeys.Where(key => Yaml.IsSameKey(key, entry.Key)).Select(key => entry with { Key = key }),
        };

    private static void RewriteColumn(string key, YamlScalarNode[] values, string source, Dialect dialect)
    {
        Cell[] cells = [.. values.Select(value => new Cell(Yaml.Text(value, key).Replace("_", "")))];
        var inSource = dialect with { Warn = doubt => dialect.Warn($"{source}, {doubt}") };
        var amounts = Amounts.Read(cells, inSource, IsAttribute(key), (at, reason) =>
            Yaml.Error(values[at], key, reason)
        );
        foreach (var (value, amount) in values.Zip(amounts))
            value.Value = $"{amount}";
    }

    /// <summary>In YAML, 250.000 is 250, but much of the world writes a quarter of a million so.</summary>
    private static void WarnIfThousands(string key, YamlScalarNode[] values, Action<string> warn)
    {
        var readings = values.Select(value => WrittenAmount.Of(new Cell(value.Value!))).ToArray();
        if (readings.Any(reading => reading is { WithPoint: not null, WithComma: null }))
            return;

        var doubtful = Array.FindIndex(readings, reading => reading.WithPoint != reading.WithComma);
        if (doubtful < 0)
            return;

        var value = values[doubtful];
        var reading = readings[doubtful];
        var remedy = $"write {reading.WithComma} if the point separates thousands";
        warn($"{Yaml.Place(value, key)}: {Require.Quote(value.Value!)} is read as {reading.WithPoint}; {remedy}");
    }
}
