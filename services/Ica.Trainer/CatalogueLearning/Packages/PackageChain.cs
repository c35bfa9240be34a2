using System.Runtime.CompilerServices;

namespace Ica.Trainer.CatalogueLearning.Packages;

/// <summary>
/// Draws one package within a reported bundle. It starts from what the bundle shares with other reports of its value,
/// and goes on by Metropolis steps, one lot of the bundle at a time.
/// </summary>
/// <param name="costPerGood">The prior log odds against each good in the package.</param>
internal sealed class PackageChain(Bundle bundle, PackageScore scoring, double costPerGood, Rng rng)
{
    private const int Sweeps = 6;

    // For each lot of the bundle: its good, and how many units of it the package has.
    private readonly int[] goods = [.. bundle.Goods];
    private readonly int[] counts = new int[bundle.Goods.Length];

    private int score;
    private int goodsInPackage;

    /// <summary>A package is not empty, and lies within no cheaper report.</summary>
    private bool IsPossible => goodsInPackage > 0 && score >= 0;

    private double LogPosterior => score - costPerGood * goodsInPackage;

    /// <summary>Runs the chain, and leaves the scoring at the package that it gives.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Bundle Draw()
    {
        scoring.Reset();
        for (var lot = 0; lot < counts.Length; lot++)
            SetCount(lot, bundle.Counts[lot]);

        foreach (var peer in rng.Shuffle(scoring.Peers()))
        {
            if (!scoring.IsHeldBy(peer))
                TryShrinkInto(peer);
        }

        int[] lots = [.. Enumerable.Range(0, counts.Length)];
        for (var sweep = 0; sweep < Sweeps; sweep++)
        {
            foreach (var lot in rng.Shuffle(lots))
                MetropolisStep(lot);
        }

        return ToBundle();
    }

    /// <summary>Keeps only what the peer holds too, unless that leaves no possible package.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TryShrinkInto(int peer)
    {
        int[] before = [.. counts];
        for (var lot = 0; lot < counts.Length; lot++)
            SetCount(lot, Math.Min(counts[lot], scoring.CountIn(peer, goods[lot])));

        if (IsPossible)
            return;

        for (var lot = 0; lot < counts.Length; lot++)
            SetCount(lot, before[lot]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MetropolisStep(int lot)
    {
        var countBefore = counts[lot];
        var logPosteriorBefore = LogPosterior;
        SetCount(lot, ProposeCount(lot));

        var isAccepted = IsPossible && rng.Uniform() < Math.Exp(LogPosterior - logPosteriorBefore);
        if (!isAccepted)
            SetCount(lot, countBefore);
    }

    /// <summary>Drops a good that is held, or else takes any number of its units that the bundle allows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int ProposeCount(int lot)
    {
        var most = bundle.Counts[lot];
        var drops = counts[lot] > 0 && (most == 1 || rng.Below(2) == 0);
        return drops ? 0 : 1 + rng.Below(most);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SetCount(int lot, int count)
    {
        var before = counts[lot];
        if (count == before)
            return;

        score = scoring.Change(goods[lot], before, count);
        goodsInPackage += Math.Sign(count) - Math.Sign(before);
        counts[lot] = count;
    }

    private Bundle ToBundle()
    {
        var heldGoods = goods.Where((_, lot) => counts[lot] > 0);
        var heldCounts = counts.Where(count => count > 0);
        return Bundle.FromLots([.. heldGoods], [.. heldCounts]);
    }
}
