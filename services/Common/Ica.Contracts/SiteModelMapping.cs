using Ica.Core;
using Ica.Core.Models;
using Ica.Core.Sites;
using Ica.Core.Tables;
using static Ica.Contracts.ModelMapping;

namespace Ica.Contracts;

internal static class SiteModelMapping
{
    public static V1.SiteModel ToMessage(SiteModel model) =>
        new()
        {
            Sites = { model.Layout.Sites.Zip(model.Terms, (site, terms) => new V1.Site
                    {
                        Goods = { site.Goods },
                        Levels = { site.Levels },
                        States = { site.States },
                        Neighbours = { site.Neighbours },
                        Weight = terms.Weight,
                        Relevance = terms.Relevance,
                        Irrelevant = terms.Irrelevant,
                        Offsets = { terms.Offsets },
                    }) },
            Fills = { model.Fills },
            OwnKernel = { model.Own },
            SharedKernel = { model.Shared },
            Synergy = new()
            {
                Scale = model.Synergy.Scale,
                Coverage = model.Synergy.Coverage,
                Pattern = model.Synergy.Pattern,
                ExtentRate = model.Synergy.ExtentRate,
                ClusterRate = model.Synergy.ClusterRate,
                PatternRate = model.Synergy.PatternRate,
                CoverageRate = model.Synergy.CoverageRate,
            },
            CentreStates = Google.Protobuf.ByteString.CopyFrom(model.CentreStates),
            Coefficients = { model.Coefficients },
        };

    public static SiteModel ToCore(V1.SiteModel message, Catalogue catalogue)
    {
        var (states, synergy) = (
            Require.InRange(message.Fills.Count, 1, Grouping.MostStates, "fills"),
            message.Synergy ?? new()
        );
        Require.AtMost(message.Coefficients.Count, Limits.ReportsPerBidder, "coefficients", "centres");
        Require.That(
            message.CentreStates.Length == message.Coefficients.Count * message.Sites.Count
                && !message.CentreStates.Span.ContainsAnyExceptInRange((byte)0, (byte)(states - 1)),
            "centre_states",
            "must name one state per site for each coefficient"
        );
        Require.That(
            message.Sites.SelectMany(site => site.Goods).Order().SequenceEqual(Enumerable.Range(0, catalogue.Count)),
            "sites",
            "must hold every good exactly once"
        );
        var sites = Require.Each(message.Sites, "sites", site =>
        {
            Require.That(
                site.Goods.Count > 0
                    && site.Levels.Count == site.Goods.Count
                    && site.Levels.Zip(site.Goods)
                        .All(pair => pair.First >= 1 && pair.First <= catalogue.Units[pair.Second]),
                "levels",
                "must be one per good, from 1 to its units"
            );
            Require.That(
                site.States.Count == BundleSpace.CountBundles(site.Levels)
                    && site.States.Count <= Grouping.MostStates
                    && site.States.All(state => state >= 0 && state < states),
                "states",
                "must name one state per holding"
            );
            Require.That(
                site.Neighbours.All(other => other >= 0 && other < message.Sites.Count),
                "neighbours",
                "must be positions of sites"
            );
            return new Site([.. site.Goods], [.. site.Levels], [.. site.States], [.. site.Neighbours]);
        });
        var terms = Require.Each(message.Sites, "sites", site => new SiteTerms(
            Require.InRange(site.Weight, 0, 1, "weight"),
            Require.InRange(site.Relevance, 0, 1, "relevance"),
            site.Irrelevant,
            site.Offsets.Count == 0 ? [] : Finite(site.Offsets, site.States.Count, "offsets")
        ));
        return new(
            new(sites, catalogue.Units),
            terms,
            Require.Each(message.Fills, "fills", fill => Require.InRange(fill, 0, 1.001, "")),
            Finite(message.OwnKernel, states * states, "own_kernel"),
            Finite(message.SharedKernel, states * states, "shared_kernel"),
            new(
                Rate(synergy.Scale),
                Rate(synergy.Coverage),
                Rate(synergy.Pattern),
                Rate(synergy.ExtentRate),
                Rate(synergy.ClusterRate),
                Rate(synergy.PatternRate),
                Rate(synergy.CoverageRate)
            ),
            message.CentreStates.ToByteArray(),
            Finite(message.Coefficients, message.Coefficients.Count, "coefficients")
        );

        static double Rate(double value) => Require.Amount(value, "synergy");
    }
}
