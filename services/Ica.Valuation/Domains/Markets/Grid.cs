namespace Ica.Valuation.Domains.Markets;

/// <summary>A connection from one cell of a grid to the next.</summary>
internal readonly record struct Link(int From, int To)
{
    public bool Touches(int cell) => From == cell || To == cell;

    public bool Meets(Link other) => Touches(other.From) || Touches(other.To);

    public int OtherEnd(int cell) => From == cell ? To : From;

    public Link Reversed() => new(To, From);
}

/// <summary>Cells that are numbered row by row. The last row may be short.</summary>
internal sealed record Grid(int Cells, int Width)
{
    /// <summary>Each pair of adjacent cells, once.</summary>
    public IEnumerable<Link> Links =>
        from cell in Enumerable.Range(0, Cells)
        from next in Neighbours(cell)
        where next > cell
        select new Link(cell, next);

    public IEnumerable<int> Neighbours(int cell)
    {
        int[] around = [cell - Width, cell - 1, cell + 1, cell + Width];
        return around.Where(other => other >= 0 && other < Cells && Distance(cell, other) == 1).Distinct();
    }

    public int Distance(int from, int to) => Math.Abs(from / Width - to / Width) + Math.Abs(from % Width - to % Width);

    /// <summary>One good for each link. Links that share a cell are neighbours.</summary>
    public static Catalogue CatalogueOf(Link[] links, string separator)
    {
        return new(links.Select(GoodOf));

        Good GoodOf(Link link) =>
            new($"n{link.From}{separator}n{link.To}")
            {
                Neighbours =
                [
                    .. Enumerable.Range(0, links.Length).Where(k => links[k] != link && links[k].Meets(link)),
                ],
            };
    }
}
