namespace Ica.Core.Sites;

/// <summary>
/// Goods that belong together, such as the bands of one region. The count of each good falls into one of a few levels.
/// Those levels, read as a number in mixed radix with the first good lowest, are the site's holding.
/// </summary>
/// <param name="Levels">The highest level of each good.</param>
/// <param name="States">The state of each holding. Sites share their states.</param>
/// <param name="Neighbours">Positions of the adjacent sites.</param>
internal sealed record Site(int[] Goods, int[] Levels, int[] States, int[] Neighbours);
