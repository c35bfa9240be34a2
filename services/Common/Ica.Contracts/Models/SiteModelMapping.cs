using Google.Protobuf;
using Ica.Core;
using Ica.Core.Models;
using Ica.Core.Sites;
using Ica.Core.Tables;

namespace Ica.Contracts;

/// <summary>Maps a site model. Reading a message also validates it.</summary>
internal static class SiteModelMapping
{
    /// <summary>A full site, with room for rounding.</summary>
    private const double LargestFill = 1.001;

    public static V1.SiteModel ToMessage(SiteModel model) =>
        new()
        {
            Sites = { model.Layout.Sites.Zip(model.Terms, WriteSite) },
            Fills = { model.Fills },
            OwnKernel = { model.Own },
            SharedKernel = { model.Shared },
            Synergy = WriteSynergy(model.Synergy),
            CentreStates = ByteString.CopyFrom(model.CentreStates),
            Coefficients = { model.Coefficients },
        };

    public static SiteModel ToCore(V1.SiteModel message, Catalogue catalogue)
    {
        var stateCount = Require.InRange(message.Fills.Count, 1, Grouping.MostStates, "fills");
        CheckCentres(message, stateCount);
        CheckPartition(message, catalogue);

        var sites = Require.Each(message.Sites, "sites", site => ReadSite(site, message, catalogue));
        var statePairs = stateCount * stateCount;
        return new SiteModel(
            Layout: new SiteLayout(sites, catalogue.Units),
            Terms: Require.Each(message.Sites, "sites", ReadTerms),
            Fills: Require.Each(message.Fills, "fills", fill => Require.InRange(fill, 0, LargestFill, "")),
            Own: ModelNumbers.Read(message.OwnKernel, statePairs, "own_kernel"),
            Shared: ModelNumbers.Read(message.SharedKernel, statePairs, "shared_kernel"),
            Synergy: ReadSynergy(message.Synergy ?? new()),
            CentreStates: message.CentreStates.ToByteArray(),
            Coefficients: ModelNumbers.Read(message.Coefficients, message.Coefficients.Count, "coefficients")
        );
    }

    private static V1.Site WriteSite(Site site, SiteTerms terms) =>
        new()
        {
            Goods = { site.Goods },
            Levels = { site.Levels },
            States = { site.States },
            Neighbours = { site.Neighbours },
            Weight = terms.Weight,
            Relevance = terms.Relevance,
            Irrelevant = terms.Irrelevant,
            Offsets = { terms.Offsets },
        };

    private static V1.Synergy WriteSynergy(Synergy synergy) =>
        new()
        {
            Scale = synergy.Scale,
            Coverage = synergy.Coverage,
            Pattern = synergy.Pattern,
            ExtentRate = synergy.ExtentRate,
            ClusterRate = synergy.ClusterRate,
            PatternRate = synergy.PatternRate,
            CoverageRate = synergy.CoverageRate,
        };

    private static void CheckCentres(V1.SiteModel message, int stateCount)
    {
        var centreCount = message.Coefficients.Count;
        Require.AtMost(centreCount, Limits.ReportsPerBidder, "coefficients", "centres");

        var states = message.CentreStates.Span;
        var isOnePerSite = states.Length == centreCount * message.Sites.Count;
        var areKnown = !states.ContainsAnyExceptInRange((byte)0, (byte)(stateCount - 1));
        Require.That(isOnePerSite && areKnown, "centre_states", "must name one state per site for each coefficient");
    }

    private static void CheckPartition(V1.SiteModel message, Catalogue catalogue)
    {
        var listedGoods = message.Sites.SelectMany(site => site.Goods).Order();
        var everyGood = Enumerable.Range(0, catalogue.Count);
        Require.That(listedGoods.SequenceEqual(everyGood), "sites", "must hold every good exactly once");
    }

    private static Site ReadSite(V1.Site site, V1.SiteModel model, Catalogue catalogue)
    {
        Require.That(HasLevelPerGood(site, catalogue), "levels", "must be one per good, from 1 to its units");
        Require.That(HasStatePerHolding(site, model.Fills.Count), "states", "must name one state per holding");

        var neighboursExist = site.Neighbours.All(other => other >= 0 && other < model.Sites.Count);
        Require.That(neighboursExist, "neighbours", "must be positions of sites");

        return new Site([.. site.Goods], [.. site.Levels], [.. site.States], [.. site.Neighbours]);
    }

    private static bool HasLevelPerGood(V1.Site site, Catalogue catalogue)
    {
        if (site.Goods.Count == 0 || site.Levels.Count != site.Goods.Count)
            return false;

        foreach (var (good, levels) in site.Goods.Zip(site.Levels))
        {
            if (levels < 1 || levels > catalogue.Units[good])
                return false;
        }

        return true;
    }

    private static bool HasStatePerHolding(V1.Site site, int stateCount)
    {
        var holdingCount = BundleSpace.CountBundles(site.Levels);
        if (site.States.Count != holdingCount || holdingCount > Grouping.MostStates)
            return false;

        return site.States.All(state => state >= 0 && state < stateCount);
    }

    private static SiteTerms ReadTerms(V1.Site site)
    {
        var weight = Require.InRange(site.Weight, 0, 1, "weight");
        var relevance = Require.InRange(site.Relevance, 0, 1, "relevance");
        var offsets = site.Offsets.Count == 0 ? [] : ModelNumbers.Read(site.Offsets, site.States.Count, "offsets");
        return new SiteTerms(weight, relevance, site.Irrelevant, offsets);
    }

    private static Synergy ReadSynergy(V1.Synergy synergy) =>
        new(
            Require.Amount(synergy.Scale, "synergy"),
            Require.Amount(synergy.Coverage, "synergy"),
            Require.Amount(synergy.Pattern, "synergy"),
            Require.Amount(synergy.ExtentRate, "synergy"),
            Require.Amount(synergy.ClusterRate, "synergy"),
            Require.Amount(synergy.PatternRate, "synergy"),
            Require.Amount(synergy.CoverageRate, "synergy")
        );
}
