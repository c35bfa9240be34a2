using Ica.Core;

namespace Ica.Contracts;

internal static class ItemNumbering
{
    /// <summary>Each award as the domain's item numbers, with identical items handed out in order.</summary>
    public static int[][] ItemsOf(this V1.DescribeInstanceResponse instance, IEnumerable<V1.Award> awards)
    {
        var stock = instance.Items.Select(items => new Queue<int>(items.Numbers)).ToArray();
        return [.. awards.Select(award => TakeItems(award.Bundle.ToCore(), stock))];
    }

    private static int[] TakeItems(Bundle bundle, Queue<int>[] stock)
    {
        var items = new List<int>();
        foreach (var (good, count) in bundle.Lots)
        {
            for (var unit = 0; unit < count; unit++)
                items.Add(stock[good].Dequeue());
        }

        return [.. items.Order()];
    }
}
