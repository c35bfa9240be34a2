using Ica.Files;
using Ica.Reports;

namespace Ica.Cli.Demo;

/// <summary>An outcome of the game, held against the players' true values.</summary>
internal sealed class Score(IEnumerable<V1.Award> outcome)
{
    private readonly Award[] awards = [.. outcome.Zip(Game.Players, WithTrueValue)];

    public Award OfVisitor => awards[0];

    public double VisitorsProfit => OfVisitor.Value - OfVisitor.Payment;

    /// <summary>An unsold site is worth its reserve price to the seller.</summary>
    public double Welfare => awards.Sum(award => award.Value) + Unsold.Cost(Game.Sites.ReservePrices);

    private Bundle Unsold => Game.Sites.LeftBy(awards.Select(award => award.Bundle));

    public static string Names(Bundle sites) => sites.IsEmpty ? "Nothing" : BundleText.Format(sites, Game.Sites);

    public TextTable Table(string caption)
    {
        var rows = Game.Players.Zip(awards, RowOf).ToList();
        if (!Unsold.IsEmpty)
            rows.Add(["Unsold", Names(Unsold), $"{Unsold.Cost(Game.Sites.ReservePrices)}", ""]);

        return new TextTable(caption, ["Bidder", "Wins", ">Value", ">Pays"], [.. rows]);
    }

    private static Award WithTrueValue(V1.Award message, Player player)
    {
        var award = message.ToCore();
        return award with { Value = player.ValueOf(award.Bundle) };
    }

    private static string[] RowOf(Player player, Award award) =>
        [player.Name, Names(award.Bundle), $"{award.Value}", $"{award.Payment}"];
}
