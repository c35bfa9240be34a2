using Google.OrTools.LinearSolver;
using Ica.Solver.Mip.Export;
using static Google.OrTools.LinearSolver.MPSolverParameters;
using NativeSolver = Google.OrTools.LinearSolver.Solver;

namespace Ica.Solver.Mip;

internal enum Backend
{
    /// <summary>Linear programs only: integer variables are relaxed.</summary>
    Glop,
    Scip,

    /// <summary>
    /// For benchmarks only. It cannot be interrupted, and gives no incumbent at a time limit (google/or-tools#5016).
    /// </summary>
    Highs,
}

/// <summary>Least &lt;= Sum &lt;= Most.</summary>
internal readonly record struct ProgramRow(Sum Sum, double Least, double Most);

internal readonly record struct ProgramColumn(Variable Variable, bool IsInteger);

/// <summary>
/// A maximisation on OR-Tools' linear solver. It owns the native objects, so they outlive every call into them.
/// </summary>
internal sealed class LinearProgram(Backend backend, Budget budget) : IDisposable
{
    private readonly NativeSolver solver = CreateSolver(backend);
    private readonly List<ProgramRow> rows = [];
    private readonly List<ProgramColumn> columns = [];
    private Sum goal = new();

    public double Value => solver.Objective().Value();

    public double Bound => solver.Objective().BestBound();

    private bool HasIntegers => backend != Backend.Glop;

    public Variable Real(double least, double most, string name = "") => AddColumn(least, most, isInteger: false, name);

    public Variable Integer(int most, string name = "") => AddColumn(0, most, HasIntegers, name);

    public Variable Binary(string name = "") => Integer(1, name);

    public void AtMost(Sum sum, double most) => Constrain(sum, double.NegativeInfinity, most);

    public void AtLeast(Sum sum, double least) => Constrain(sum, least, double.PositiveInfinity);

    public void Exactly(Sum sum, double value) => Constrain(sum, value, value);

    public Constraint Constrain(Sum sum, double least, double most)
    {
        budget.Token.ThrowIfCancellationRequested();
        rows.Add(new(sum, least, most));

        var row = solver.MakeConstraint(least - sum.Constant, most - sum.Constant);
        foreach (var (variable, weight) in sum.Terms)
            row.SetCoefficient(variable, row.GetCoefficient(variable) + weight);
        return row;
    }

    public void Maximise(Sum sum)
    {
        goal = sum;

        var objective = solver.Objective();
        objective.Clear();
        objective.SetMaximization();
        objective.SetOffset(sum.Constant);
        foreach (var (variable, weight) in sum.Terms)
            Reward(variable, weight);
    }

    /// <summary>Adds a term to the objective.</summary>
    public void Reward(Variable variable, double weight)
    {
        var objective = solver.Objective();
        objective.SetCoefficient(variable, objective.GetCoefficient(variable) + weight);
    }

    /// <summary>Gives the solver a solution to start from.</summary>
    public void Hint(IEnumerable<Variable> variables, double[] values)
    {
        using var nativeVariables = new MPVariableVector(variables);
        solver.SetHint(nativeVariables, values);
    }

    public NativeSolver.ResultStatus Solve(double relativeGap = 0)
    {
        using var parameters = new MPSolverParameters();
        if (HasIntegers)
        {
            parameters.SetDoubleParam(DoubleParam.RELATIVE_MIP_GAP, relativeGap);
        }
        else
        {
            // Presolve would lose the last basis.
            parameters.SetIntegerParam(IntegerParam.PRESOLVE, (int)PresolveValues.PRESOLVE_OFF);
        }

        if (budget.Left is { } left)
            solver.SetTimeLimit(Math.Max(1, (long)Math.Ceiling(left.TotalMilliseconds)));
        return budget.Interrupting(() => solver.InterruptSolve(), () => solver.Solve(parameters));
    }

    public string Export(V1.MipFormat format)
    {
        var listing = new ProgramListing(columns, rows, goal);
        return format == V1.MipFormat.Lp ? LpFormat.Write(listing) : MpsFormat.Write(listing);
    }

    public void Dispose()
    {
        solver.Dispose();

        // The linear programs are too small and too many for this to pay.
        if (HasIntegers)
            NativeHeap.Release();
    }

    private static NativeSolver CreateSolver(Backend backend)
    {
        var solver = NativeSolver.CreateSolver(backend.ToString().ToUpperInvariant());
        if (solver is null)
            throw new InvalidOperationException($"OR-Tools has no {backend}.");

        if (backend == Backend.Scip)
            solver.SetSolverSpecificParametersAsString("misc/catchctrlc = FALSE");
        return solver;
    }

    private Variable AddColumn(double least, double most, bool isInteger, string name)
    {
        var variable = solver.MakeVar(least, most, isInteger, name);
        columns.Add(new(variable, isInteger));
        return variable;
    }
}
