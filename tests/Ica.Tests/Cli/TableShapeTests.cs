using System.Text;
using Ica.Files;

namespace Ica.Tests.Cli;

/// <summary>Rows are written with '/' between them.</summary>
public sealed class TableShapeTests : IDisposable
{
    private const string TwoBids = "bidder,bundle,value/Ann,A B,10/Bob,A,6";
    private const string Goods = "name,units/A,3/B,2";

    private readonly Scratch scratch = new();
    private readonly List<string> warnings = [];

    [Theory]
    [InlineData("Bidder,Bundle,Bid/Ann,A B,10/Bob,A,6")]
    [InlineData("Bidder name,Package,Amount (EUR)/Ann,A B,10/Bob,A,6")]
    [InlineData("bidder_id,Lots (by name),price_usd/Ann,A B,10/Bob,A,6")]
    [InlineData("Bieter;Lose;Gebot in €/Ann;A B;10/Bob;A;6")]
    [InlineData("ENCHERISSEUR;Lots;Montant/Ann;A B;10/Bob;A;6")]
    [InlineData("Bids/Company,Acme/Bid,Bidder,Items,Price/1,Ann,A B,10/2,Bob,A,6")]
    [InlineData("Bidder,A,B,Bid/Ann,1,1,10/Bob,1,0,6")]
    [InlineData("Bidder,A,B,Bid/Ann,x,✓,10/Bob,Yes,,6")]
    public void Usual_headers_and_shapes_need_no_warning(string table)
    {
        Assert.Equal(ReadBids(TwoBids), ReadBids(table));
        Assert.Empty(warnings);
    }

    [Theory]
    [InlineData("bidder,bundle,value,Price,/Ann,A B,10,3,/Bob,A,6,4,", "ignored the column 'Price'")]
    [InlineData(",bidder,bundle,value/0,Ann,A B,10/1,Bob,A,6", "ignored the column no. 1")]
    [InlineData("bidder,bundle,count,value/Ann,A B,2,10/Bob,A,1,6", "the size of each bundle")]
    [InlineData("Bidder,Round,A,B,Lots,Bid/Ann,1,1,1,2,10/Bob,1,1,0,1,6", "columns 'Round', 'Lots'")]
    [InlineData("Bidder,Package,Lot,Bid/Ann,1,A,10/Ann,1,B,/Bob,2,A,6", "read as one bid")]
    [InlineData("bidder,bid_id,item,unit price/Ann,7,A,4/Bob,7,A,6/Ann,7,B,6", "the sum of their prices")]
    [InlineData($"{TwoBids}/Total,2,16", "totals: row 4")]
    [InlineData($"{TwoBids}/Total,,16", "totals: row 4")]
    [InlineData($"{TwoBids}/TOTAL:,3 lots,99", "totals: row 4")]
    [InlineData($"{TwoBids}/,Summe,16", "totals: row 4")]
    [InlineData($"{TwoBids}/,,16", "totals: row 4")]
    [InlineData("bidder,bundle,value/Ann,A B,10/Ann Total,,10/Bob,A,6/Bob Total,1,6/Grand Total,,16", "row 5, row 6")]
    [InlineData("Bidder,A,B,Bid/Ann,x,x,10/Bob,x,,6/Total,2,1,16", "totals: row 4")]
    [InlineData($"{TwoBids}//All bids are final/Note: in euros, net", "footnotes: row 5, row 6")]
    public void What_is_left_out_or_doubted_is_named(string table, string warning)
    {
        Assert.Equal(ReadBids(TwoBids), ReadBids(table));
        Assert.Contains(warning, Assert.Single(warnings));
    }

    [Theory]
    [InlineData($"{TwoBids}/Total,B,16")]
    [InlineData($"{TwoBids}/Total,C,5")]
    [InlineData("bidder,bundle,value/Ann,1,10/Bob,3,6/Total,2,7")]
    [InlineData("Bidder,A,B,Bid/Ann,x,x,10/Bob,x,,6/Total,,x,16")]
    public void A_bidder_called_Total_keeps_its_bid(string table) =>
        Assert.Equal(["Ann", "Bob", "Total"], ReadBids(table).Bidders.Select(bidder => bidder.Name));

    [Theory]
    [InlineData("bidder,bundle,value/Ann,1,10/Total,2,10")]
    [InlineData("bidder,A,B,value/Ann,1,1,10/Total Energies,1,1,10")]
    public void A_tie_with_the_one_bid_above_is_kept_with_a_warning(string table)
    {
        Assert.Equal(2, ReadBids(table).Bidders.Count);
        Assert.Contains("row 3: is read as a bid", Assert.Single(warnings));
    }

    [Theory]
    [InlineData("bidder,bundle,Sum offered/Ann,A,1", "column for the value (row 1 has 'bidder', 'bundle', 'Sum")]
    [InlineData("bidder,Wanted,value/Ann,1,1", "give --column bundle=TITLE")]
    [InlineData("bidder,bundle,Bid (k€)/Ann,A,1", "the remark in 'Bid (k€)'")]
    [InlineData("bidder,bundle,Price,Bid/Ann,A,5,7", "more than one value column ('Price', 'Bid')")]
    [InlineData("bidder,bundle,qty,value/Ann,A B,3,7", "row 2: quantity: 3 could count each good or all")]
    [InlineData("bidder,bid id,lot,price/Ann,1,A,4/Ann,1,B,6", "row 3: shares its 'bid id' with row 2")]
    [InlineData("bidder,A,B,value/Ann,x,?,7", "row 2: B: '?' is not a tick or a count")]
    [InlineData("bidder,bundle,value/Ann,1,10/Bob,2,6/Total,2,16", "row 4: could be a bid or a row of totals")]
    [InlineData("bidder,bundle,value,type/Ann,A,1,OR/Ann,B,1,AND", "row 3: type: 'AND' must be OR or XOR")]
    public void An_ambiguous_table_is_refused_with_the_cause(string table, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => ReadBids(table)).Message);

    [Theory]
    [InlineData("bidder,bundle,quantity,value/Ann,A,3,30/Bob,A,2,24/Cy,A,1,11", 35)]
    [InlineData("bidder,item,qty,price per unit/Ann,A,3,10/Bob,A,2,12/Cy,A,1,11", 35)]
    [InlineData("bidder,A,B,value/Ann,3,1,30/Bob,1,0,14/Cy,2,2,19", 33)]
    public async Task Counts_use_up_the_supply(string table, double total)
    {
        var command = await Command.RunAsync("solve --json --catalogue", Write("goods", Goods), Write("bids", table));

        Assert.Equal(total, command.Json.GetProperty("value").GetDouble());
    }

    [Theory]
    [InlineData("bidder,bundle,value,type/Ann,A,6,OR/Ann,B,6,or/Bob,A B,10,XOR", 12)]
    [InlineData("bidder,bundle,value,type/Ann,A,6,XOR/Ann,B,6,XOR/Bob,A B,10,OR", 10)]
    [InlineData("bidder,bundle,value,Exclusive?/Ann,A,6,no/Ann,B,6,no/Bob,A B,10,yes", 12)]
    [InlineData("bidder,xor_group,bundle,value/Ann,1,A,6/Ann,2,B,6/Bob,1,A B,10", 12)]
    [InlineData("bidder,XOR group,bundle,value/Ann,g,A,6/Ann,G,B,6/Bob,h,A B,10", 10)]
    public async Task Columns_say_which_bids_exclude_each_other(string table, double total)
    {
        var command = await Command.RunAsync("solve --json", Write("bids", table));

        Assert.Equal(total, command.Json.GetProperty("value").GetDouble());
    }

    [Fact]
    public async Task A_flag_names_any_column()
    {
        var bids = Write("bids", "Wer,Was,Price,Final (k€)/Ann,A B,1,10/Bob,A,2,6");

        var command = await Command.RunAsync(
            "solve --json --column bidder=wer --column bundle=Was --column",
            "value=Final (k€)",
            bids
        );

        Assert.Equal(10, command.Json.GetProperty("value").GetDouble());
    }

    [Theory]
    [InlineData("Lot,Quantity,Minimum bid/A,3,8/B,2,5")]
    [InlineData("Lots/Item name,Units available,Opening price (EUR)/A,3,8/B,2,5")]
    [InlineData("Los;Anzahl;Mindestgebot/A;3;8/B;2;5/Summe;5;13")]
    [InlineData("Band,Lots,Reserve (per lot)/A,3,8/B,2,5/Total,5,34//Prices are per lot")]
    [InlineData("name,units,reserve/A,3,8/Subtotal,3,8/B,2,5/,5,13/Source: the ministry")]
    public void A_catalogue_reads_the_same_under_its_usual_headers(string table) =>
        Assert.Equal(ReadGoods("name,units,reserve_price/A,3,8/B,2,5"), ReadGoods(table));

    [Fact]
    public void A_catalogue_keeps_goods_and_attributes_that_only_resemble_something_else()
    {
        var goods = ReadGoods("Lot,name,available,list price/1,Aisne,yes,5/2,Somme,no,7/3,Pas de Calais,,").Goods;

        Assert.Equal(["Aisne", "Somme", "Pas de Calais"], goods.Select(good => good.Name));
        Assert.Equal(7, goods[1].Numbers["list price"]);
        Assert.Contains(warnings, warning => warning.Contains("'list price' holds the reserve"));
    }

    [Fact]
    public void A_scaled_reserve_is_refused()
    {
        var error = Assert.Throws<InputException>(() => ReadGoods("name,Minimum bid (millions)/A,8"));

        Assert.Contains("--column reserve=TITLE", error.Message);
    }

    [Fact]
    public void Random_bids_read_the_same_in_every_shape()
    {
        var supply = ReadGoods(RandomBidTable.Goods);

        Verify.ForAll(cases: 100, ReadsBack);

        void ReadsBack(Rng rng)
        {
            var bids = new RandomBidTable(rng);
            var expected = ProblemFile.Of(supply, bids.Bids, "file");

            Assert.All(bids.InEveryShape(), table => Assert.Equal(expected, ReadBids(table, supply)));
        }
    }

    public void Dispose() => scratch.Dispose();

    private string Write(string name, string table) => scratch.Write(name, table.Replace('/', '\n'));

    private V1.Catalogue ReadGoods(string table) =>
        CatalogueFile.Read(Write("goods", table), new Dialect { Warn = warnings.Add });

    private V1.SolveRequest ReadBids(string table, V1.Catalogue? supply = null)
    {
        var bytes = Encoding.UTF8.GetBytes(table.Replace('/', '\n'));
        return ProblemFile.Read(bytes, "file", new Dialect { Warn = warnings.Add }, supply);
    }
}
