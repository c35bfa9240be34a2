using System.Runtime.CompilerServices;
using Ica.Core.Models;
using Ica.Trainer.Jobs;

namespace Ica.Trainer.CatalogueLearning.Packages;

/// <summary>
/// Chooses bundles to ask: first the packages on which a committee agrees, and then the bundles on which it disagrees
/// most. Such a bundle is often large, to test many packages at once, so no good allocation would ask it.
/// </summary>
internal sealed class Probing(Job job, Report[] reports, PackageModel[] committee, Rng rng)
{
    private const int CandidateCount = 200;

    /// <summary>How many packages a bidder is expected to want, before any report.</summary>
    private const int GuessesPerMember = 8;

    private const int FewestGoodsInGuess = 2;
    private const int MostGoodsInGuess = 4;

    public Bundle[] Choose(CancellationToken cancel)
    {
        if (job.Probes == 0)
            return [];

        var agreed = AgreedPackages();
        Report[][] beliefs = [.. committee.Select(DrawBelief)];
        var candidates = DrawCandidates(beliefs, agreed, cancel);

        // Each probe is to split the groups of members that the ones before it leave together.
        var probes = agreed.Take(job.Probes).ToList();
        int[] everyMember = [.. Enumerable.Range(0, committee.Length)];
        int[][] groups = [everyMember];
        while (probes.Count < job.Probes && candidates.Count > 0)
        {
            var best = candidates.MaxBy(candidate => Disagreement(groups, candidate.Answers))!;
            candidates.Remove(best);
            probes.Add(best.Bundle);
            groups = SplitByAnswer(groups, best.Answers);
        }

        return [.. probes];
    }

    /// <summary>The sum, over the pairs of members in one group that differ, of the better answer's weight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Disagreement(int[][] groups, Answer[] answers)
    {
        var sum = 0.0;
        foreach (var group in groups)
        {
            foreach (var member in group)
            {
                foreach (var other in group)
                    sum += answers[member].Value > answers[other].Value ? answers[member].Weight : 0;
            }
        }

        return sum;
    }

    private static int[][] SplitByAnswer(int[][] groups, Answer[] answers)
    {
        var parts = groups.SelectMany(group => group.GroupBy(member => answers[member].Value));
        return [.. parts.Select(part => part.ToArray())];
    }

    /// <summary>What a bidder with this belief would answer for a bundle: the best package that it holds.</summary>
    private static Answer AnswerOf(Report[] belief, int[] counts)
    {
        foreach (var (package, value) in belief)
        {
            if (package.FitsIn(counts))
                return new(value, Weight: Math.Pow(value / package.Size, 2));
        }

        return default;
    }

    /// <summary>
    /// Packages that most members believe in but that have no report yet, best per unit first. Only a reported bundle
    /// can be won.
    /// </summary>
    private Bundle[] AgreedPackages()
    {
        var votesByBundle = committee.SelectMany(member => member.Packages).GroupBy(package => package.Bundle);
        var majorities = votesByBundle.Where(votes => votes.Count() > committee.Length / 2);
        var bestFirst = majorities.OrderByDescending(votes => votes.First().Value / votes.Key.Size);
        var allowed = bestFirst.Select(votes => votes.Key).Where(job.Limits.Allow);
        return [.. allowed.Except(reports.Select(report => report.Bundle))];
    }

    /// <summary>A member's belief: its packages and some undiscovered ones, the best first.</summary>
    private Report[] DrawBelief(PackageModel member)
    {
        var packages = member.Packages.Concat(DrawUndiscovered());
        return [.. packages.OrderByDescending(package => package.Value)];
    }

    /// <summary>Random packages that no report rules out. They may be hiding behind better ones.</summary>
    private List<Report> DrawUndiscovered()
    {
        var largestValue = reports.Max(report => report.Value);
        var undiscovered = new List<Report>();
        for (var k = 0; k < GuessesPerMember; k++)
        {
            var bundle = DrawSmallBundle();
            var value = rng.Uniform(0, largestValue);
            var isRuledOut = reports.Any(report => report.Value < value && bundle.FitsIn(report.Bundle));
            if (!isRuledOut)
                undiscovered.Add(new(bundle, value));
        }

        return undiscovered;
    }

    private Bundle DrawSmallBundle()
    {
        var units = job.Catalogue.Units;
        var draws = FewestGoodsInGuess + rng.Below(MostGoodsInGuess - FewestGoodsInGuess + 1);
        int[] goods = [.. Enumerable.Range(0, draws).Select(_ => rng.Below(units.Length)).Distinct()];
        int[] counts = [.. goods.Select(good => 1 + rng.Below(units[good]))];
        return Bundle.FromLots(goods, counts);
    }

    /// <summary>New bundles, drawn from each belief in turn, with every member's answer.</summary>
    private List<Candidate> DrawCandidates(Report[][] beliefs, Bundle[] agreed, CancellationToken cancel)
    {
        var seen = reports.Select(report => report.Bundle).Concat(agreed).ToHashSet();
        var candidates = new List<Candidate>();
        for (var k = 0; k < CandidateCount; k++)
        {
            var bundle = DrawTestOfOnePackage(beliefs[k % beliefs.Length]);
            if (bundle.IsEmpty || !seen.Add(bundle))
                continue;

            cancel.ThrowIfCancellationRequested();
            var counts = bundle.ToCounts(job.Catalogue.Count);
            candidates.Add(new(bundle, Array.ConvertAll(beliefs, belief => AnswerOf(belief, counts))));
        }

        return candidates;
    }

    /// <summary>One package and other goods at random, less what would complete a better one and so hide it.</summary>
    private Bundle DrawTestOfOnePackage(Report[] belief)
    {
        var rank = rng.Below(belief.Length);
        var package = belief[rank].Bundle;

        var density = rng.Uniform();
        int[] counts = [.. job.Catalogue.Units.Select((all, good) => rng.Uniform() < density ? all : package[good])];

        foreach (var better in belief.Take(rank))
        {
            if (better.Bundle.FitsIn(counts))
                BreakUp(better.Bundle, package, counts);
        }

        return job.Limits.Trim(counts, rng);
    }

    /// <summary>Lowers one count so that the better package no longer fits, if the kept one can spare it.</summary>
    private void BreakUp(Bundle better, Bundle kept, int[] counts)
    {
        var spareLots = better.Lots.Where(lot => lot.Count > kept[lot.Good]).ToArray();
        if (spareLots.Length == 0)
            return;

        var (good, count) = rng.Shuffle(spareLots)[0];
        counts[good] = count - 1;
    }

    /// <param name="Weight">The square of the package's value per unit, since such packages win auctions.</param>
    private readonly record struct Answer(double Value, double Weight);

    /// <param name="Answers">One for each member of the committee.</param>
    private sealed record Candidate(Bundle Bundle, Answer[] Answers);
}
