using Google.OrTools.LinearSolver;

namespace Ica.Solver.Mip;

internal readonly record struct Term(Variable Variable, double Weight);

/// <summary>A constant plus weighted variables. Adding changes the sum, and returns it.</summary>
internal sealed class Sum(double constant = 0)
{
    public double Constant { get; private set; } = constant;

    public List<Term> Terms { get; } = [];

    public static Sum Of(Variable variable, double weight = 1) => new Sum().Add(variable, weight);

    public Sum Add(Variable variable, double weight = 1)
    {
        if (weight != 0)
            Terms.Add(new(variable, weight));
        return this;
    }

    public Sum Add(Sum other, double weight = 1)
    {
        Constant += weight * other.Constant;
        foreach (var term in other.Terms)
            Add(term.Variable, weight * term.Weight);
        return this;
    }

    public Sum AddEach(IEnumerable<Variable> variables, double weight = 1)
    {
        foreach (var variable in variables)
            Add(variable, weight);
        return this;
    }

    /// <summary>A new sum; this one stays as it is.</summary>
    public Sum Times(double factor) => new Sum().Add(this, factor);
}
