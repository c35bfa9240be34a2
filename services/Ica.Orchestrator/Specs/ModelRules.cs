using Ica.Core.Sites;
using Ica.Core.Tables;

namespace Ica.Orchestrator.Specs;

/// <summary>Resolves how a specification's value models are learned and solved.</summary>
internal static class ModelRules
{
    /// <summary>Leaves complete settings for each bidder type, and none for all types together.</summary>
    public static void ResolveLearner(V1.AuctionSpec spec, Catalogue catalogue)
    {
        string[] types = [.. spec.Bidders.Select(bidder => bidder.Type).Distinct()];
        if (spec.LearnerSettingsByType.Keys.Except(types).FirstOrDefault() is { } unknown)
        {
            var reason = $"{Require.Quote(unknown)} is not one of the bidder types: {string.Join(", ", types)}";
            throw new InputException("learner_settings_by_type", reason);
        }

        Require.Within("learner_settings", () => spec.LearnerSettings.Resolve(spec.Learner, catalogue.Count));
        foreach (var type in types)
            spec.LearnerSettingsByType[type] = LearnerSettingsOf(type, spec, catalogue);
        spec.LearnerSettings = null;
    }

    public static void ResolveSolver(V1.AuctionSpec spec, Catalogue catalogue)
    {
        const string Field = "solver_settings.method";
        spec.SolverSettings = Require.Within("solver_settings", () => spec.SolverSettings.Resolve());
        var method = spec.SolverSettings.Method;

        if (method == V1.Method.BranchAndBound)
            throw new InputException(Field, "branch-and-bound is for XOR bids, not for value models");

        if (method == V1.Method.Table && BundleSpace.CountBundles(catalogue.Units) > Limits.TableBundles)
            throw new InputException(Field, $"table takes at most {Limits.TableBundles} bundles; use search or mip");

        var needsMip = method == V1.Method.Mip || spec.SolverSettings.Prove;
        if (needsMip && !HasMip(spec.Learner))
        {
            var reason = $"a MIP cannot take the models of {spec.Learner.Spelling()}; use table or search";
            throw new InputException(Field, reason);
        }
    }

    private static bool HasMip(V1.Learner learner) =>
        learner is V1.Learner.Dnn or V1.Learner.Mvnn or V1.Learner.SvrLinear or V1.Learner.SvrQuadratic;

    /// <summary>The type's own settings, over those for all types, over the published ones.</summary>
    private static V1.LearnerSettings LearnerSettingsOf(string type, V1.AuctionSpec spec, Catalogue catalogue)
    {
        var domain = spec.Simulation?.Domain ?? Domain.Unspecified;
        var published = PublishedSettings.For(domain, spec.Mechanism, spec.Learner, type);
        var given = published.With(spec.LearnerSettings).With(spec.LearnerSettingsByType.GetValueOrDefault(type));

        var field = $"learner_settings_by_type.{type}";
        var resolved = Require.Within(field, () => given.Resolve(spec.Learner, catalogue.Count));
        if (given.HasSiteLabel)
            Require.Within("learner_settings", () => Grouping.Of(catalogue, given.SiteLabel));
        return resolved;
    }
}
