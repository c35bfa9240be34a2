using System.Text;
using System.Text.Json;
using Google.OrTools.ModelBuilder;
using Ica.Files;

namespace Ica.Tests.Cli;

public sealed class SolveTests : IDisposable
{
    private readonly Scratch scratch = new();

    [SkippableTheory]
    [InlineData("cats/regions-npv-0033.txt", 6724.7518, 22)]
    [InlineData("cats/regions-npv-0430.txt", 8305.708, 21)]
    [InlineData("cats/regions-npv-0880.txt", 7830.5702, 23)]
    [InlineData("gsvm-legacy-seed1-xor.json", 165.5573, 7)]
    public async Task The_public_samples_reach_their_optima(string name, double optimum, int bidders)
    {
        var path = Repository.Shared($"bids/{name}");

        var problem = SampleBids.Read(File.ReadAllBytes(path));
        JsonElement[] results = [await SolveAsync("--method", "auto", path), await SolveAsync("--method", "mip", path)];

        Assert.Equal(bidders, problem.Bidders.Count);
        Assert.All(results, result => Verify.Close(optimum, ValueOf(result)));
        Assert.All(results, result => Assert.True(result.GetProperty("optimal").GetBoolean()));
    }

    [Theory]
    [InlineData(SampleBids.Table, 1500.5)]
    [InlineData(SampleBids.Cats, 16.25)]
    [InlineData("goods 3\nbids 3\ndummy 2\n0 5 A -1 #\n1 6 B -1 #\n2 4 C -2 #\n", 10)]
    [InlineData("goods 2\nbids 2\ndummy 0\n0 5 0#\n1 6 1#\n", 6)]
    [InlineData("goods 2\nbids 2\ndummy 0\n0 5 0 #\n1 6 1 #\n", 11)]
    [InlineData("goods 3\nbids 3\ndummy 2\n0 5 0 3 4 #\n1 3 1 3 #\n2 3 2 4 #\n", 6)]
    [InlineData(SampleBids.Sats, 11)]
    [InlineData($"```json\n{SampleBids.Sats}\n```\n", 11)]
    [InlineData("""[{"licenses": [0], "value": "2.5"}, {"licenses": [1], "value": "3.5"}]""", 3.5)]
    [InlineData("bidder\tbundle\tvalue\na\tNorth South\t5\nb\tsouth\t3\nc\tNorth\t3\n", 6)]
    public async Task The_format_is_told_from_the_content(string text, double optimum)
    {
        var path = scratch.Write("file", text);

        var result = await SolveAsync(path);

        Assert.Equal(optimum, ValueOf(result));
    }

    [Theory]
    [InlineData(
        "utf-8",
        "\uFEFFBids of May\r\n\r\nBIDDER;Bundle ;Value (€)\r\n"
            + "Zoë;Île Nord, South;1.500,50 €\r\n;;\r\nBob;île nord;1.000\r\nCy;South;400,25\r\n"
    )]
    [InlineData(
        "utf-16",
        "\uFEFFvalue\tbidder\tbundle\n1,500.50\tZoë\tÎle Nord, South\n1,000\tBob\tÎle Nord\n400.25\tCy\tSouth"
    )]
    [InlineData(
        "windows-1252",
        "sep=;\rbidder;bundle;value\rZoë;Île Nord, South;1 500,5\rBob;Île Nord;1000\rCy;South;400,25\r"
    )]
    [InlineData(
        "utf-8",
        "bidder, bundle, value\nZoe\u0308, \"I\u0302le Nord, South\", 1500.5\nBob, Île  Nord, 1000\nCy, South, 400.25\n"
    )]
    public void A_table_reads_the_same_however_it_was_saved(string encoding, string text)
    {
        // The first read also registers the code pages.
        var expected = ReadSampleTable();
        var bytes = Encoding.GetEncoding(encoding).GetBytes(text);

        var problem = SampleBids.Read(bytes);

        Assert.Equal(expected, problem);
    }

    [Fact]
    public async Task Another_script_in_a_code_page_is_not_guessed()
    {
        var cyrillic = CodePagesEncodingProvider.Instance.GetEncoding("windows-1251")!;
        var path = scratch.Write("bids.csv", cyrillic.GetBytes("bidder,bundle,value\nВетер,North,5\n"));

        var withoutEncoding = await Command.RunAsync("solve", path);
        var withEncoding = await Command.RunAsync("solve --encoding windows-1251", path);

        withoutEncoding.Refused("line 2: is neither UTF-8 nor Western text");
        Assert.Contains("Ветер", withEncoding.Output);
    }

    [Fact]
    public void A_workbook_reads_like_text()
    {
        object?[][] rows =
        [
            [],
            ["Bidder", "Bundle", "Value"],
            ["Zoë", "Île Nord, South", 1500.5],
            ["Bob", "Île Nord", "1000"],
            ["Cy", "South", 400.25],
        ];
        Spreadsheet.Write(scratch["bids.xlsx"], ["Sealed bids"], rows);

        var problem = SampleBids.Read(File.ReadAllBytes(scratch["bids.xlsx"]));

        Assert.Equal(ReadSampleTable(), problem);
    }

    [Theory]
    [InlineData("bidder,bundle,value\na,North,1,500\n", "row 2: has more cells than the header")]
    [InlineData("bidder,bundle,value,note\na,North,1,500,\n", "row 2: has more cells than the header")]
    [InlineData("bidder;bundle;value\na;North;5\nb;South;1.500\n", "row 3: value '1.500' could be 1.5 or 1500")]
    [InlineData("bidder,bundle,value (millions)\na,North,5\n", "no header row")]
    [InlineData(
        "bidder,bundle,value\na,North:2,5\n",
        "row 2: bundle: asks for 2 units of 'North', but the supply is 1; give --catalogue"
    )]
    [InlineData(
        "bidder,bundle,value\na,\"A, B\",5\nb,Baltic Bay,4\n",
        "row 3: bundle: 'Baltic Bay' could be one good or several"
    )]
    [InlineData("bidder,bundle,value\na,North:x,5\n", "row 2: bundle")]
    [InlineData("bidder,bundle,value\na,North,\n", "row 2: value: is empty")]
    [InlineData("bidder,bundle,value\na,North,5\nb,\"South,4\nc,East,3\n", "row 3")]
    [InlineData("goods 2\nbids 2\n0 5 0 #\n1 6 1", "line 4: a bid is its number, its price")]
    [InlineData("goods 2\nbids 1\n0 5 7 #\n", "line 3: '7' is not one of the goods")]
    [InlineData("goods 2000000000\nbids 1\n", "exceed the limit")]
    [InlineData(
        """{"formatVersion": 1.0, "bidders": [{}, {"model": {"quadratic": {"linear": [1, "n/a"]}}}]}""",
        "bidders[1].model.quadratic.linear: Invalid numeric value"
    )]
    [InlineData(
        """{"catalogue": {"goods": [{"name": "a", "remarks": ""}]}}""",
        "catalogue.goods[0].remarks: Unknown field"
    )]
    [InlineData("""{"formatVersion": 2}""", "format version '2'")]
    [InlineData(
        """{"catalogue": {"goods": [{"name": "a"}]}, "bidders": [{"model": {"network": """
            + """{"layers": [{"weights": [NaN], "biases": [0]}]}}}]}""",
        "layers[0].weights[0]: must be a finite number"
    )]
    public async Task A_doubtful_file_gets_the_place_and_the_cause(string text, string message)
    {
        var path = scratch.Write("file", text);

        var command = await Command.RunAsync("solve", path);

        command.Refused(message);
    }

    [Fact]
    public async Task A_catalogue_gives_supply_and_reserves_and_vcg_charges_the_loss_to_others()
    {
        const double Reserves = 2;
        const double LossToOthers = 3;
        var supply = scratch.Write("goods.csv", "Name;Units;Reserve price\nNorth Sea;2;1\nSouth;1;0\n");
        var bids = scratch.Write(
            "bids.csv",
            "bidder,bundle,value\na,North Sea:2 South,10\nb,North Sea,4\nc,North Sea,0.5\n"
        );

        var result = await SolveAsync("--payments", "vcg", "--catalogue", supply, bids);

        var winner = Assert.Single(result.GetProperty("winners").EnumerateArray());
        Assert.Equal("a", winner.GetProperty("bidder").GetString());
        Assert.Equal(2, winner.GetProperty("bundle").GetProperty("North Sea").GetInt32());
        Assert.Equal(Reserves + LossToOthers, winner.GetProperty("payment").GetDouble());
    }

    [Fact]
    public void Any_bundle_survives_being_written_and_read()
    {
        string[] awkwardNames = ["North", "Sea", "North Sea", "a, b", "5:1", "say \"hi\"", "=1+1", "nothing"];
        var catalogue = new Catalogue(awkwardNames.Select(name => new Good(name, 2)));

        Verify.ForAll(cases: 200, Survives);

        void Survives(Rng rng)
        {
            var bundle = Markets.Bundle(catalogue, rng);

            var text = BundleText.Format(bundle, catalogue);

            Assert.Equal(bundle, BundleText.Parse(text, catalogue));
        }
    }

    [Fact]
    public async Task A_saved_problem_and_its_exported_mip_have_the_same_optimum()
    {
        const string SmallAuction =
            "run --domain srvm --seed 1 --set simulation.disclosure=identical "
            + "--hidden-layers 3 --queries 7 --initial-queries 6";
        var auction = await Command.RunAsync(SmallAuction, "--save-problems", scratch["saved"]);
        auction.Succeeded();
        var problem = scratch["saved/round-002-main.json"];

        var mps = await ExportAsync("model.mps", problem);
        var lp = await ExportAsync("model.lp", problem);
        var result = await SolveAsync(problem);

        Assert.Contains("Maximize", lp);
        Verify.Close(ValueOf(result), OptimumOf(mps), relative: 1e-5);
    }

    [Fact]
    public async Task An_exported_mip_has_every_digit_of_a_bid_less_its_reserve()
    {
        var supply = Repository.File("examples/sites.csv");
        var bids = Repository.File("examples/bids.csv");

        var lp = await ExportAsync("bids.lp", "--catalogue", supply, bids);

        Assert.Contains("+ 5900000.5 bid_0_0", lp);
    }

    public void Dispose() => scratch.Dispose();

    private static V1.SolveRequest ReadSampleTable() => SampleBids.Read(Encoding.UTF8.GetBytes(SampleBids.Table));

    private static async Task<JsonElement> SolveAsync(params string[] arguments)
    {
        var command = await Command.RunAsync("solve --json", arguments);
        return command.Json;
    }

    private static double ValueOf(JsonElement result) => result.GetProperty("value").GetDouble();

    internal static double OptimumOf(string mps)
    {
        var model = new Model();
        Assert.True(model.ImportFromMpsString(mps));

        var solver = new Google.OrTools.ModelBuilder.Solver("scip");
        Assert.Equal(SolveStatus.OPTIMAL, solver.Solve(model));
        return solver.ObjectiveValue;
    }

    /// <summary>The text of the exported file.</summary>
    private async Task<string> ExportAsync(string fileName, params string[] arguments)
    {
        var command = await Command.RunAsync("solve --export", [scratch[fileName], .. arguments]);
        command.Succeeded();
        return File.ReadAllText(scratch[fileName]);
    }
}
