using System.Text;
using Ica.Files;
using Ica.Portal.Creating;

namespace Ica.Tests.Pages;

public class SaleReaderTests
{
    [Fact]
    public void The_examples_describe_listed_bidders_further()
    {
        var form = Form(Examples.GoodsToSell, Examples.Settings);
        var reader = new SaleReader(form);

        var spec = reader.Read();

        Assert.Equal(["Dune Power", "Boreal Wind"], spec.Bidders.Select(bidder => bidder.Name));
        Assert.Equal([0, 9_000_000], spec.Bidders.Select(bidder => bidder.Deposit));
        Assert.Equal([2, 1, 2, 1], spec.Catalogue.Goods.Select(good => good.Units));
        Assert.Empty(reader.Warnings);
    }

    [Fact]
    public void A_setting_that_replaces_a_field_is_pointed_out()
    {
        var reader = new SaleReader(Form(Examples.GoodsToSell, "mechanism: cca"));

        Assert.Equal(V1.Mechanism.Cca, reader.Read().Mechanism);
        Assert.Contains("replace the mechanism", Assert.Single(reader.Warnings));
    }

    [Fact]
    public void Names_may_be_pasted_as_a_row_but_not_as_a_table()
    {
        var form = Form(Examples.GoodsToSell, settings: null);
        form.Bidders = "Ann\tBob, Inc.\r\n";
        Assert.Equal(["Ann", "Bob, Inc."], new SaleReader(form).Read().Bidders.Select(bidder => bidder.Name));

        form.Bidders = "Ann\tOslo\nBob\tBergen";
        Assert.Contains("several columns", RefusalOf(form));
    }

    [Theory]
    [InlineData("goods")]
    [InlineData("catalogue")]
    public void Settings_cannot_name_a_file_of_the_server(string key)
    {
        var path = Path.Combine(Repository.Root, "examples", "sites.csv");
        Assert.True(File.Exists(path));

        Assert.Contains("cannot name a file", RefusalOf(Form(goods: null, $"{key}: {path}")));
    }

    [Theory]
    [InlineData(null, null, "upload a table, or paste one")]
    [InlineData("name;reserve\nA;1.500", null, "choose the decimal mark under")]
    [InlineData("name,unit size\nA,5", null, "write units= in the columns under")]
    [InlineData("name\nA", "goods: [B, C]", "both in a table and in the further settings")]
    [InlineData("name\nA", "bidders: [{name: Dune, deposit: 5}]", "'Dune' is not in your list")]
    [InlineData("name\nA", "rounds: 3\nround: 4", "Further settings, line 2")]
    public void A_refusal_names_its_remedy_on_the_page(string? goods, string? settings, string remedy)
    {
        var refusal = RefusalOf(Form(goods, settings));

        Assert.Contains(remedy, refusal);
        Assert.DoesNotContain("--", refusal);
    }

    [Fact]
    public void The_readers_choices_settle_what_a_file_cannot_say()
    {
        var form = Form(goods: null, settings: null);
        form.UsesFile = true;
        var cyrillic = CodePagesEncodingProvider.Instance.GetEncoding("windows-1251");
        form.FileContent = cyrillic.GetBytes("name;reserve\nСевер;1.500");
        Assert.Contains("name its encoding under", RefusalOf(form));

        form.Encoding = "windows-1251";
        form.Mark = DecimalMark.Comma;
        var good = Assert.Single(new SaleReader(form).Read().Catalogue.Goods);

        Assert.Equal(("Север", 1500), (good.Name, good.ReservePrice));
    }

    [Theory]
    [InlineData("catalogue.goods[1].reserve_price: is wrong", "Good 'Lille Rev', reserve price: is wrong.")]
    [InlineData("round_length (seconds): is wrong", "Round length (seconds): is wrong.")]
    [InlineData("bidders[0].name: is wrong", "Bidder 'Dune Power', name: is wrong.")]
    [InlineData("limits[0].goods[1]: is wrong", "Entry 1 of limits, entry 2 of goods: is wrong.")]
    public void A_path_of_fields_is_put_in_words(string message, string expected)
    {
        var spec = new SaleReader(Form(Examples.GoodsToSell, settings: null)).Read();

        Assert.Equal(expected, PlainWords.OfRefusal(message, spec));
    }

    private static SaleForm Form(string goods, string settings) =>
        new()
        {
            Name = "Sites",
            PastedGoods = goods,
            Bidders = "Dune Power\r\n\r\n Boreal Wind ",
            Settings = settings,
        };

    private static string RefusalOf(SaleForm form) =>
        PlainWords.Of(Assert.Throws<InputException>(new SaleReader(form).Read).Message);
}
