using Ica.Solver.Bids.Heuristics;
using Ica.Solver.Bids.Packings;

namespace Ica.Solver.Bids;

/// <summary>Splits a contest into components, and gives them turns until all are solved or time is up.</summary>
internal sealed class WinnerSearch
{
    /// <summary>With more rows and columns than this, a dense basis takes too much time and memory.</summary>
    private const int MostBasisSize = 3000;

    private readonly Contest contest;
    private readonly Experience experience;
    private readonly Effort effort;
    private readonly Formulation formulation;
    private readonly HashSet<int>[] starts;
    private readonly Component[] components;
    private readonly Queue<Ceiling> ceilings;

    public WinnerSearch(Contest contest, int[] units, Experience experience, Budget budget)
    {
        this.contest = contest;
        this.experience = experience;
        effort = new(budget);
        ceilings = new(contest.Ceilings.OrderBy(ceiling => ceiling.Surplus));
        formulation = new(contest.Bids, units, contest.Goal == Goal.Allocation);
        starts = [.. contest.Starts.Concat(experience.Allocations.OrderByDescending(formulation.WeightOf).Take(2))];

        var presolved = Presolve.WithoutDominated(formulation.Packing, budget);
        components = [.. Presolve.Components(presolved).Select(StartComponent)];
    }

    public bool IsTooLarge =>
        components.Any(part => Math.Min(part.Packing.Rows.Length, part.Packing.ColumnCount) > MostBasisSize);

    public Selection Run()
    {
        var unsolved = components.Where(component => !component.IsDone).ToList();
        while (unsolved.Count > 0 && !effort.IsOutOfTime)
        {
            contest.Progress.Report(BestSoFar);
            ApplyCeilings(unsolved);
            foreach (var component in unsolved.TakeWhile(_ => !effort.IsOutOfTime))
            {
                component.TakeTurn();
                if (component.IsDone && contest.Goal == Goal.Allocation)
                    experience.RememberOptimum(component.Packing, component.Incumbent.Ids);
            }

            unsolved.RemoveAll(component => component.IsDone);
        }

        experience.Remember(components.SelectMany(component => component.Incumbent.Ids));
        return BestSoFar();
    }

    /// <summary>It counts as proven once its total is, even while ties are open.</summary>
    public Selection BestSoFar()
    {
        var winners = formulation.Winners(components.SelectMany(component => component.Incumbent.Ids));
        var bound = components.Sum(component => formulation.SurplusWithin(component.Bound));
        return new(winners, IsProven: bound == Selection.TotalSurplus(winners), bound);
    }

    /// <summary>Once the total has passed the best that is possible without a bidder, that bidder must win.</summary>
    private void ApplyCeilings(List<Component> unsolved)
    {
        var total = components.Sum(component => formulation.SurplusWithin(component.Incumbent.Weight));
        var leastOfInterest = contest.Goal == Goal.Allocation ? total : total + 1;
        while (ceilings.TryPeek(out var ceiling) && ceiling.Surplus < leastOfInterest)
        {
            var ids = Array.ConvertAll(ceilings.Dequeue().Bids, bid => bid.Id);
            unsolved.Find(component => component.Packing.Ids.AsSpan().ContainsAny(ids))?.Require(ids);
        }
    }

    /// <summary>With an allocation, so that there is one however soon time runs out.</summary>
    private Component StartComponent(Packing packing)
    {
        var incumbent = new Incumbent(formulation.Weights);
        if (contest.Goal != Goal.Offer && experience.OptimumOf(packing) is { } optimum)
        {
            incumbent.Offer([.. optimum]);
            return new(packing, incumbent, incumbent.Weight, experience, effort);
        }

        var rounding = new Rounding(packing, incumbent, effort);
        rounding.Offer(new double[packing.ColumnCount]);
        foreach (var start in starts)
            rounding.Offer(Array.ConvertAll(packing.Ids, id => start.Contains(id) ? 1.0 : 0));
        return new(packing, incumbent, formulation.HighestWeight(packing.Ids), experience, effort);
    }
}
