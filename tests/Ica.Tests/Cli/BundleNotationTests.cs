using System.Text;
using System.Text.Json;
using Ica.Files;

namespace Ica.Tests.Cli;

/// <summary>In the cases, " ¦ " stands between rows, and " · " between the lots that are expected.</summary>
public sealed class BundleNotationTests
{
    private const int GoodsPerSale = 6;
    private const int MostUnits = 3;

    private static readonly Func<int, string>[] Namings =
    [
        good => $"{(char)('A' + good)}",
        good => $"{good}",
        good => $"L{good + 8:00}",
        good => $"Lot {good + 1}",
        good => new[] { "North Sea", "Zürich", "Baltic Sea", "Box2", "Île Nord", "South" }[good],
    ];

    private static readonly string[] AwkwardNames =
    [
        "LHR 08:00",
        "Portland, OR",
        "AT&T",
        "1-3",
        "Trinidad and Tobago",
        "2x4 (pine)",
    ];

    private static readonly string[] Separators = [", ", ",", "; ", "+", " + ", "|", " / ", " & ", " and ", "\n"];

    private static readonly Func<string[], string>[] ListWriters =
    [
        .. Separators.Select<string, Func<string[], string>>(separator => names => string.Join(separator, names)),
        names => $"{{{string.Join(", ", names)}}}",
        names => $"[{Quoted(names, '\'', ", ")}]",
        names => $"[{Quoted(names, '\'', " ")}]",
        names => $"({Quoted(names, '\'', ", ")},)",
        names => $"frozenset({{{Quoted(names, '\'', ", ")}}})",
        names => $"c({Quoted(names, '"', ", ")})",
        names => JsonSerializer.Serialize(names),
        names => JsonSerializer.Serialize(names.ToDictionary(name => name, _ => 1)),
    ];

    private static readonly string[] CountFormats =
    [
        "{0}:{1}",
        "{0}={1}",
        "{1} x {0}",
        "{1}*{0}",
        "{1}×{0}",
        "{0} x{1}",
        "{0} ({1})",
        "'{0}': {1}",
    ];

    private readonly List<string> warnings = [];
    private readonly List<string> notes = [];

    [Theory]
    [InlineData("['A', 'B'] ¦ ['A']", "A · B ¦ A")]
    [InlineData("[0 1 2] ¦ [np.int64(2)] ¦ (1)", "0 · 1 · 2 ¦ 2 ¦ 1")]
    [InlineData("[('A', 1), ('B', 1)] ¦ Counter({'A': 1}) ¦ c(B = 1)", "A · B ¦ A ¦ B")]
    [InlineData("A + B ¦ C & D ¦ E and F", "A · B ¦ C · D ¦ E · F")]
    [InlineData("A/B ¦ A&B ¦ A ¦ b", "A · B ¦ A · B ¦ A ¦ B")]
    [InlineData("A, B and C ¦ D, E, and C", "A · B · C ¦ D · E · C")]
    [InlineData("1xA 1xB ¦ Ax1 + B (1)", "A · B ¦ A · B")]
    [InlineData("1-3 ¦ 1 ¦ 2 3", "1 · 2 · 3 ¦ 1 ¦ 2 · 3")]
    [InlineData("0-2 7 ¦ 12–14", "0 · 1 · 2 · 7 ¦ 12 · 13 · 14")]
    [InlineData("A08 - A10 ¦ A09", "A08 · A09 · A10 ¦ A09")]
    [InlineData("Lots 1 to 3 ¦ Lot 2", "Lot 1 · Lot 2 · Lot 3 ¦ Lot 2")]
    [InlineData("Lot 1 Lot 2 ¦ lot2 ¦ LOT-1", "Lot 1 · Lot 2 ¦ Lot 2 ¦ Lot 1")]
    [InlineData("110 ¦ 100 ¦ 011", "0 · 1 ¦ 0 ¦ 1 · 2")]
    [InlineData("[1, 0, 1] ¦ [0, 1, 0]", "0 · 2 ¦ 1")]
    [InlineData("AT&T ¦ R&D C++", "AT&T ¦ R&D · C++")]
    [InlineData("LHR/JFK, LHR/CDG ¦ LHR/JFK", "LHR/JFK · LHR/CDG ¦ LHR/JFK")]
    [InlineData("A-B ¦ B-C ¦ A-C", "A-B ¦ B-C ¦ A-C")]
    [InlineData("9-10, 10-11 ¦ 10-11", "9-10 · 10-11 ¦ 10-11")]
    [InlineData("Nuts, Oil and Gas ¦ Oil and Gas", "Nuts · Oil and Gas ¦ Oil and Gas")]
    [InlineData("'s-Hertogenbosch, 't Zand, Hall (east)", "'s-Hertogenbosch · 't Zand · Hall (east)")]
    [InlineData("Hall (1), Hall (2) ¦ Hall (2)", "Hall (1) · Hall (2) ¦ Hall (2)")]
    [InlineData("1 ¦ [1.0, 2]", "1 ¦ 1 · 2")]
    [InlineData("1 ¦ 10 ¦ 11", "1 ¦ 10 ¦ 11")]
    [InlineData("\"A+B\" ¦ A", "A+B ¦ A")]
    public void Goods_are_inferred_from_the_whole_column(string rows, string expected)
    {
        var bundles = Read(rows.Split(" ¦ "), catalogue: null);

        Assert.Equal(Expected(expected), bundles);
    }

    [Theory]
    [InlineData("AB ¦ A ¦ BC", "row 2: bundle: 'AB' could be one good or several")]
    [InlineData("A ¦ B ¦ A_B", "row 4: bundle: 'A_B' could be one good or several")]
    [InlineData("1, 2 3 ¦ 2", "'2 3' could be one good or several")]
    [InlineData("A-B-C ¦ A", "'A-B-C' could be one good or several")]
    [InlineData("A/B ¦ B/C", "'A/B' could be one good or several")]
    [InlineData("1-3 ¦ 2-4", "'1-3' could be one good or a range")]
    [InlineData("110 ¦ 100 ¦ 10", "or a 0 or 1 for each good")]
    [InlineData("Lots 1 and 2 ¦ Lot 2", "'2' could be short for 'Lot 2'")]
    [InlineData("apples 2 pears 1 ¦ apples 1", "or counts")]
    [InlineData("A or B ¦ C", "offers a choice")]
    [InlineData("A ¦ B ¦ both", "'both' is no name of a good")]
    [InlineData("[A, B ¦ A", "'[A' is no name of a good")]
    [InlineData("North -> South", "'->' is no name of a good")]
    [InlineData("2xA ¦ B", "asks for 2 units of 'A'")]
    [InlineData("A ¦ -", "is empty")]
    [InlineData("1-4000 4001-8000 ¦ 1", "exceed the limit")]
    public void Text_that_may_hide_goods_is_refused(string rows, string message)
    {
        var error = Assert.Throws<InputException>(() => Read(rows.Split(" ¦ "), catalogue: null));

        Assert.Contains(message, error.Message);
    }

    [Theory]
    [InlineData("North Sea ¦ Baltic Sea", "'North Sea' is read as a good for each word")]
    [InlineData("1-3 ¦ 4-6", "'1-3' is read as one good")]
    [InlineData("'A, B' ¦ A ¦ B", "for it stands in quotes")]
    [InlineData("L01 ¦ L1", "spelt almost alike")]
    [InlineData("**North** ¦ North", "spelt almost alike")]
    [InlineData("North ¦ Ｎｏｒｔｈ", "another spelling of a good")]
    public void A_doubtful_reading_gets_a_warning(string rows, string warning)
    {
        Read(rows.Split(" ¦ "), catalogue: null);

        Assert.Contains(warning, Assert.Single(warnings));
    }

    [Fact]
    public void The_inferred_goods_are_named_briefly()
    {
        Read(["1-1000", "7"], catalogue: null);

        Assert.Empty(warnings);
        Assert.EndsWith("'29', '30' and 970 more", Assert.Single(notes));
    }

    [Theory]
    [InlineData("LHR 08:00 · LHR 08", "LHR 08:00 ¦ LHR 08:00:2", "LHR 08:00 ¦ LHR 08:00=2")]
    [InlineData("A · B · A+B", "A+B ¦ A + B", "A+B ¦ A · B")]
    [InlineData("1 · 2 · 3 · 1-2", "1-2 ¦ 1-3", "1-2 ¦ 1 · 2 · 3")]
    [InlineData("Lot 1 · Lot 2 · Lot 3", "lot1 ¦ Lots 2–3", "Lot 1 ¦ Lot 2 · Lot 3")]
    [InlineData("A · B · C", "110 ¦ 101", "A · B ¦ A · C")]
    [InlineData("A · B", "2xA B ¦ A B x3", "A=2 · B ¦ A · B=3")]
    [InlineData("North · Sea · North Sea", "North\nSea ¦ North Sea", "North · Sea ¦ North Sea")]
    [InlineData("10 · 11", "10 ¦ 11", "10 ¦ 11")]
    public void The_names_of_a_catalogue_win(string goods, string rows, string expected)
    {
        var bundles = Read(rows.Split(" ¦ "), CatalogueOf(goods.Split(" · ")));

        Assert.Equal(Expected(expected), bundles);
    }

    [Theory]
    [InlineData("A · C · A+B · B+C", "A+B+C", "can be read in two ways")]
    [InlineData("A1 · A3", "A1-A3", "'A2' is not in the catalogue")]
    [InlineData("A · B", "2xA:3", "has two counts")]
    public void A_typed_bundle_is_not_guessed(string goods, string text, string message)
    {
        var error = Assert.Throws<InputException>(() => BundleText.Parse(text, CatalogueOf(goods.Split(" · "))));

        Assert.Contains(message, error.Message);
    }

    [Fact]
    public void Bundles_survive_every_list_notation_without_a_catalogue()
    {
        Verify.ForAll(cases: 1000, Survive);

        void Survive(Rng rng)
        {
            var names = PickNames(rng);
            var write = Pick(ListWriters, rng);
            string[][] bundles = [names, Subset(names, rng), Subset(names, rng), Subset(names, rng)];

            var read = Read([.. bundles.Select(write)], catalogue: null);

            Assert.Equal(bundles.Select(Describe), read);
        }
    }

    [Fact]
    public void Bundles_survive_every_notation_with_a_catalogue()
    {
        Verify.ForAll(cases: 2000, Survive);

        void Survive(Rng rng)
        {
            var names = rng.Below(2) == 0 ? AwkwardNames : PickNames(rng);
            var format = Pick(CountFormats, rng);
            var held = Subset(names, rng);
            NamedLot[] lots = [.. held.Select(name => new NamedLot(name, 1 + rng.Below(MostUnits)))];
            var counted = lots.Select(lot => string.Format(null, format, lot.Name, lot.Count));
            string[] rows = [Pick(ListWriters, rng)(held), string.Join(Pick(Separators, rng), counted)];

            var read = Read(rows, CatalogueOf(names));

            Assert.Equal([Describe(held), Describe(lots.Select(Describe))], read);
        }
    }

    [Fact]
    public void Printed_ranges_and_bit_strings_read_back()
    {
        var catalogue = Catalogue.Of(Enumerable.Repeat(1, 2 * GoodsPerSale));
        string[] names = [.. catalogue.Goods.Select(good => good.Name)];

        Verify.ForAll(cases: 200, ReadBack);

        void ReadBack(Rng rng)
        {
            var held = Subset(names, rng);
            var ranges = Ica.Cli.Terminal.Ranges(held.Select(int.Parse));
            var bits = string.Concat(names.Select(name => held.Contains(name) ? '1' : '0'));

            Assert.Equal(Describe(held), Read([ranges], catalogue)[0]);
            Assert.Equal(Describe(held), Read([ranges, "2"], catalogue: null)[0]);
            Assert.Equal(Describe(held), Read([bits], catalogue)[0]);
        }
    }

    private static T Pick<T>(T[] choices, Rng rng) => choices[rng.Below(choices.Length)];

    private static string[] PickNames(Rng rng) => [.. Enumerable.Range(0, GoodsPerSale).Select(Pick(Namings, rng))];

    private static string[] Subset(string[] names, Rng rng) => rng.Shuffle([.. names])[rng.Below(names.Length)..];

    private static string Quoted(string[] names, char quote, string separator) =>
        string.Join(separator, names.Select(name => $"{quote}{name}{quote}"));

    private static Catalogue CatalogueOf(string[] names) => new(names.Select(name => new Good(name, MostUnits)));

    private static IEnumerable<string> Expected(string rows) =>
        rows.Split(" ¦ ").Select(row => Describe(row.Split(" · ")));

    private static string Describe(NamedLot lot) => lot.Count == 1 ? lot.Name : $"{lot.Name}={lot.Count}";

    private static string Describe(IEnumerable<string> lots) => string.Join(" · ", lots.Order(StringComparer.Ordinal));

    /// <summary>Saves the bundles as a table with a bidder for each, and describes what is read from it.</summary>
    private string[] Read(string[] bundles, Catalogue? catalogue)
    {
        var rows = bundles.Select((bundle, row) => $"bidder {row},{BundleText.InQuotes(bundle)},5\n");
        var bytes = Encoding.UTF8.GetBytes("bidder,bundle,value\n" + string.Concat(rows));
        var dialect = new Dialect { Warn = warnings.Add, Note = notes.Add };

        var problem = ProblemFile.Read(bytes, "file", dialect, catalogue?.ToMessage());

        var goods = problem.Catalogue.ToCore();
        var counts = problem.Bidders.Select(bidder =>
            BundleText.Counts(bidder.Model.XorBids.Bids[0].Bundle.ToCore(), goods)
        );
        return [.. counts.Select(lots => Describe(lots.Select(lot => Describe(new NamedLot(lot.Key, lot.Value)))))];
    }
}
