namespace Ica.Solver.Search.Walkers;

/// <summary>Adds a network's skip term, the bundle's cost at some prices, to the value of its layers.</summary>
internal sealed class SkipWalker(Walker layers, double[] prices) : Walker
{
    private double cost;

    public override double Reset()
    {
        cost = 0;
        return layers.Reset();
    }

    public override double Try(ReadOnlySpan<Change> changes) => layers.Try(changes) + CostAfter(changes);

    public override void Accept(ReadOnlySpan<Change> changes)
    {
        layers.Accept(changes);
        cost = CostAfter(changes);
    }

    private double CostAfter(ReadOnlySpan<Change> changes)
    {
        var changed = cost;
        foreach (var change in changes)
            changed += change.Units * prices[change.Good];
        return changed;
    }
}
