using Google.OrTools.LinearSolver;
using Native = Google.OrTools.LinearSolver.Solver;

namespace Ica.Solver.Mip;

internal enum Backend
{
    /// <summary>Linear programs only: integer variables are relaxed.</summary>
    Glop,
    Scip,

    /// <summary>For benchmarks only. It cannot be interrupted, and gives no incumbent at a time limit (google/or-tools#5016).</summary>
    Highs,
}

/// <summary>A constant plus weighted variables.</summary>
internal sealed class Sum(double constant = 0)
{
    public double Constant { get; private set; } = constant;

    public List<(Variable Variable, double Weight)> Terms { get; } = [];

    public static Sum Of(Variable variable, double weight = 1) => new Sum().Add(variable, weight);

    public Sum Add(Variable variable, double weight = 1)
    {
        if (weight != 0)
            Terms.Add((variable, weight));
        return this;
    }

    public Sum Add(Sum other, double weight = 1)
    {
        Constant += weight * other.Constant;
        foreach (var term in other.Terms)
            Add(term.Variable, weight * term.Weight);
        return this;
    }
}

/// <summary>A maximisation on OR-Tools' linear solver. It owns the native objects, so they outlive every call into them.</summary>
internal sealed class LinearProgram(Backend backend, Budget budget) : IDisposable
{
    private readonly Native solver = Create(backend);
    private readonly List<(Sum Sum, double Least, double Most)> rows = [];
    private readonly List<(Variable Variable, bool Integer)> columns = [];
    private Sum goal = new();

    public double Value => solver.Objective().Value();

    public double Bound => solver.Objective().BestBound();

    public Variable Real(double least, double most, string name = "") => Add(least, most, false, name);

    public Variable Integer(int most, string name = "") => Add(0, most, backend != Backend.Glop, name);

    public void AtMost(Sum sum, double most) => Constrain(sum, double.NegativeInfinity, most);

    public void AtLeast(Sum sum, double least) => Constrain(sum, least, double.PositiveInfinity);

    public Constraint Constrain(Sum sum, double least, double most)
    {
        budget.Token.ThrowIfCancellationRequested();
        rows.Add((sum, least, most));
        var row = solver.MakeConstraint(least - sum.Constant, most - sum.Constant);
        foreach (var (variable, weight) in sum.Terms)
            row.SetCoefficient(variable, row.GetCoefficient(variable) + weight);
        return row;
    }

    public void Maximise(Sum sum)
    {
        var objective = solver.Objective();
        goal = sum;
        objective.Clear();
        objective.SetMaximization();
        objective.SetOffset(sum.Constant);
        foreach (var (variable, weight) in sum.Terms)
            Reward(variable, weight);
    }

    public void Reward(Variable variable, double weight) =>
        solver.Objective().SetCoefficient(variable, solver.Objective().GetCoefficient(variable) + weight);

    public void Hint(IReadOnlyList<(Variable Variable, double Value)> values)
    {
        using var variables = new MPVariableVector(values.Select(hint => hint.Variable));
        solver.SetHint(variables, [.. values.Select(hint => hint.Value)]);
    }

    public Native.ResultStatus Solve(double relativeGap = 0)
    {
        using var parameters = new MPSolverParameters();
        if (backend != Backend.Glop)
            parameters.SetDoubleParam(MPSolverParameters.DoubleParam.RELATIVE_MIP_GAP, relativeGap);
        else
            parameters.SetIntegerParam(
                MPSolverParameters.IntegerParam.PRESOLVE,
                (int)MPSolverParameters.PresolveValues.PRESOLVE_OFF
            ); // Presolve would lose the last basis.
        if (budget.Left is { } left)
            solver.SetTimeLimit(Math.Max(1, (long)Math.Ceiling(left.TotalMilliseconds)));
        return budget.Interrupting(() => solver.InterruptSolve(), () => solver.Solve(parameters));
    }

    public string Export(V1.MipFormat format) => MipText.Write(format, columns, rows, goal);

    public void Dispose()
    {
        solver.Dispose();
        if (backend != Backend.Glop)
            NativeHeap.Release(); // The LPs are small and many.
    }

    private static Native Create(Backend backend)
    {
        var solver = Native.CreateSolver(backend.ToString().ToUpperInvariant())
            ?? throw new InvalidOperationException($"OR-Tools has no {backend}.");
        if (backend == Backend.Scip)
            solver.SetSolverSpecificParametersAsString("misc/catchctrlc = FALSE");
        return solver;
    }

    private Variable Add(double least, double most, bool whole, string name)
    {
        columns.Add((solver.MakeVar(least, most, whole, name), whole));
        return columns[^1].Variable;
    }
}
