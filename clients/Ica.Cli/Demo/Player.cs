using System.Text.Json;

namespace Ica.Cli.Demo;

/// <summary>A bidder of the game, with true values that a person can add up.</summary>
/// <param name="SiteValues">One per site, in the catalogue's order.</param>
/// <param name="ZoneBonus">What each whole zone adds, since its sites can share a cable.</param>
internal sealed record Player(string Name, double[] SiteValues, double ZoneBonus)
{
    public double ValueOf(Bundle bundle)
    {
        var wholeZones = Game.Zones.Count(zone => zone.Sites.FitsIn(bundle));
        return bundle.Cost(SiteValues) + wholeZones * ZoneBonus;
    }

    /// <summary>What demo-helper.js needs to add up a bundle in the same way.</summary>
    public string ToJson()
    {
        var zones = Game.Zones.Select(zone => zone.Sites.Goods.ToArray());
        return JsonSerializer.Serialize(
            new
            {
                SiteValues,
                ZoneBonus,
                zones,
            },
            JsonSerializerOptions.Web
        );
    }
}
