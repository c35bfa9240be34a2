namespace Ica.Contracts;

internal static class ItemNumbering
{
    /// <summary>Each award as the domain's item numbers, with identical items handed out in order.</summary>
    public static int[][] ItemsOf(this V1.DescribeInstanceResponse instance, IEnumerable<V1.Award> awards)
    {
        var stock = instance.Items.Select(items => new Queue<int>(items.Numbers)).ToArray();
        return
        [
            .. awards.Select(award =>
                award
                    .Bundle.ToCore()
                    .Lots.SelectMany(lot => Enumerable.Range(0, lot.Count).Select(_ => stock[lot.Good].Dequeue()))
                    .Order()
                    .ToArray()
            ),
        ];
    }
}
