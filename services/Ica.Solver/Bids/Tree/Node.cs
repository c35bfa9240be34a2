using Ica.Solver.Bids.Packings;

namespace Ica.Solver.Bids.Tree;

/// <summary>The part of its parent where a variable is above, or below, a value that is not whole.</summary>
internal sealed record Node(Node? Parent, int Variable, double Value, bool IsUp)
{
    public double Distance => IsUp ? Math.Ceiling(Value) - Value : Value - Math.Floor(Value);

    public void Impose(Domain domain)
    {
        if (IsUp)
            domain.AtLeast(Variable, (int)Math.Floor(Value) + 1);
        else
            domain.AtMost(Variable, (int)Math.Floor(Value));
    }
}
