using System.Runtime.CompilerServices;
using Ica.Core.Models;

namespace Ica.Trainer.Packages;

/// <summary>
/// Chooses the bundles on which a committee disagrees most. Such a bundle is often large, to test many packages at once, so no good
/// allocation would ask it.
/// </summary>
internal sealed class Probing(Job job, Report[] reports, PackageModel[] committee, Rng rng)
{
    private const int Candidates = 200;

    /// <summary>How many packages a bidder is expected to want, before any report.</summary>
    private const int Guesses = 8;

    public Bundle[] Choose(CancellationToken cancel)
    {
        if (job.Probes == 0)
            return [];
        Report[][] beliefs =
        [
            .. committee.Select(member =>
                member.Packages.Concat(Undiscovered()).OrderByDescending(package => package.Value).ToArray()
            ),
        ];
        var candidates = Enumerable
            .Range(0, Candidates)
            .Select(k => Candidate(beliefs[k % beliefs.Length]))
            .Where(bundle => !bundle.IsEmpty)
            .Except(reports.Select(report => report.Bundle).Concat(Agreed()))
            .Select(bundle =>
            {
                cancel.ThrowIfCancellationRequested();
                var counts = bundle.ToCounts(job.Catalogue.Count);
                return (Bundle: bundle, Answers: Array.ConvertAll(beliefs, belief => Answer(belief, counts)));
            })
            .ToList();

        // Each probe is to split the groups of members that the ones before it leave together.
        var probes = Agreed().Take(job.Probes).ToList();
        int[][] groups =
        [
            [.. Enumerable.Range(0, beliefs.Length)],
        ];
        while (probes.Count < job.Probes && candidates.Count > 0)
        {
            var best = candidates.MaxBy(candidate => Disagreement(groups, candidate.Answers));
            candidates.Remove(best);
            probes.Add(best.Bundle);
            groups =
            [
                .. groups.SelectMany(group =>
                    group.GroupBy(m => best.Answers[m].Value, (_, members) => members.ToArray())
                ),
            ];
        }

        return [.. probes];
    }

    /// <summary>Packages that most members believe in but that have no report yet, best per unit first. Only a reported bundle can be won.</summary>
    private IEnumerable<Bundle> Agreed() =>
        committee
            .SelectMany(member => member.Packages)
            .GroupBy(package => package.Bundle)
            .Where(votes => votes.Count() > committee.Length / 2)
            .OrderByDescending(votes => votes.First().Value / votes.Key.Size)
            .Select(votes => votes.Key)
            .Where(job.Limits.Allow)
            .Except(reports.Select(report => report.Bundle));

    /// <summary>Each pair of members that differ counts by the square of the better package's value per unit, since such packages win auctions.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Disagreement(int[][] groups, (double Value, double Weight)[] answers)
    {
        var sum = 0.0;
        foreach (var group in groups)
        {
            foreach (var m in group)
            {
                foreach (var other in group)
                    sum += answers[m].Value > answers[other].Value ? answers[m].Weight : 0;
            }
        }

        return sum;
    }

    /// <param name="belief">Packages, the best first.</param>
    private static (double Value, double Weight) Answer(Report[] belief, int[] counts)
    {
        foreach (var (package, value) in belief)
        {
            if (package.FitsIn(counts))
                return (value, Math.Pow(value / package.Size, 2));
        }

        return default;
    }

    /// <summary>Random packages that no report rules out. They may be hiding behind better ones.</summary>
    private IEnumerable<Report> Undiscovered()
    {
        var (units, largest) = (job.Catalogue.Units, reports.Max(report => report.Value));
        return Enumerable
            .Range(0, Guesses)
            .Select(_ =>
            {
                int[] goods =
                [
                    .. Enumerable.Range(0, 2 + rng.Below(3)).Select(_ => rng.Below(units.Length)).Distinct(),
                ];
                return new Report(
                    Bundle.FromLots(goods, [.. goods.Select(g => 1 + rng.Below(units[g]))]),
                    rng.Uniform(0, largest)
                );
            })
            .Where(guess => !reports.Any(report => report.Value < guess.Value && guess.Bundle.FitsIn(report.Bundle)));
    }

    /// <summary>One package and other goods at random, less what would complete a better package and so hide it.</summary>
    private Bundle Candidate(Report[] belief)
    {
        var (units, rank, density) = (job.Catalogue.Units, rng.Below(belief.Length), rng.Uniform());
        var package = belief[rank].Bundle;
        int[] counts = [.. units.Select((most, g) => rng.Uniform() < density ? most : package[g])];
        foreach (var better in belief.Take(rank).Where(better => better.Bundle.FitsIn(counts)))
        {
            foreach (
                var (good, count) in rng.Shuffle([.. better.Bundle.Lots.Where(lot => lot.Count > package[lot.Good])])
                    .Take(1)
            )
                counts[good] = count - 1;
        }

        return job.Limits.Trim(counts, rng);
    }
}
