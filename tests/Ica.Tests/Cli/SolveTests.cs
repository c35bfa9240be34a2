using System.Text;
using Google.OrTools.ModelBuilder;
using Ica.Files;

namespace Ica.Tests.Cli;

public sealed class SolveTests : IDisposable
{
    private const string Clean =
        "bidder,bundle,value\nZoë,\"Île Nord, South\",1500.5\nBob,Île Nord,1000\nCy,South,400.25\n";
    private const string Cats =
        "% made up\ngoods 4\nbids 3\ndummy 1\n\n0\t12.5\t0\t1\t4\t#\n1\t7\t2\t4\t#\n2\t9.25\t1\t3\t#\n";
    private const string Sats =
        """[{"bidder": 0, "bids": [{"licenses": [3, 1], "value": "10.5"}, {"licenses": [0], "value": "2.0"}]}, {"bidder": 1, "bids": [{"licenses": [1], "value": "9.0000"}]}]""";

    private readonly Scratch scratch = new();

    [SkippableTheory]
    [InlineData("cats/regions-npv-0033.txt", 6724.7518, 22)]
    [InlineData("cats/regions-npv-0430.txt", 8305.708, 21)]
    [InlineData("cats/regions-npv-0880.txt", 7830.5702, 23)]
    [InlineData("gsvm-legacy-seed1-xor.json", 165.5573, 7)]
    public async Task The_public_samples_reach_their_optima(string name, double optimum, int bidders)
    {
        var path = Repository.Shared($"bids/{name}");
        Assert.Equal(bidders, Read(File.ReadAllBytes(path)).Bidders.Count);
        foreach (var method in new[] { "auto", "mip" })
        {
            var result = (await Command.RunAsync($"solve --json --method {method}", path)).Json;
            Verify.Close(optimum, result.GetProperty("value").GetDouble());
            Assert.True(result.GetProperty("optimal").GetBoolean());
        }
    }

    [Theory]
    [InlineData(Clean, 1500.5)]
    [InlineData(Cats, 16.25)]
    [InlineData("goods 3\nbids 3\ndummy 2\n0 5 A -1 #\n1 6 B -1 #\n2 4 C -2 #\n", 10)]
    [InlineData("goods 2\nbids 2\ndummy 0\n0 5 0#\n1 6 1#\n", 6)]
    [InlineData("goods 2\nbids 2\ndummy 0\n0 5 0 #\n1 6 1 #\n", 11)]
    [InlineData("goods 3\nbids 3\ndummy 2\n0 5 0 3 4 #\n1 3 1 3 #\n2 3 2 4 #\n", 6)]
    [InlineData(Sats, 11)]
    [InlineData($"```json\n{Sats}\n```\n", 11)]
    [InlineData("""[{"licenses": [0], "value": "2.5"}, {"licenses": [1], "value": "3.5"}]""", 3.5)]
    [InlineData("bidder\tbundle\tvalue\na\tNorth South\t5\nb\tsouth\t3\nc\tNorth\t3\n", 6)]
    public async Task The_format_is_told_from_the_content(string text, double optimum) =>
        Assert.Equal(
            optimum,
            (await Command.RunAsync("solve --json", scratch.Write("file", text))).Json.GetProperty("value").GetDouble()
        );

    [Theory]
    [InlineData(
        "utf-8",
        "\uFEFFBids of May\r\n\r\nBIDDER;Bundle ;Value (€)\r\nZoë;Île Nord, South;1.500,50 €\r\n;;\r\nBob;île nord;1.000\r\nCy;South;400,25\r\n"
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
        var clean = Read(Encoding.UTF8.GetBytes(Clean));
        Assert.Equal(clean, Read(Encoding.GetEncoding(encoding).GetBytes(text)));
    }

    [Fact]
    public async Task Another_script_in_a_code_page_is_not_guessed()
    {
        var path = scratch.Write(
            "bids.csv",
            CodePagesEncodingProvider.Instance.GetEncoding(1251).GetBytes("bidder,bundle,value\nВетер,North,5\n")
        );
        (await Command.RunAsync("solve", path)).Refused("line 2: is neither UTF-8 nor Western text");
        Assert.Contains("Ветер", (await Command.RunAsync("solve --encoding windows-1251", path)).Output);
    }

    [Fact]
    public void A_workbook_reads_like_text()
    {
        Spreadsheet.Write(
            scratch["bids.xlsx"],
            ["Sealed bids"],
            [
                [],
                ["Bidder", "Bundle", "Value"],
                ["Zoë", "Île Nord, South", 1500.5],
                ["Bob", "Île Nord", "1000"],
                ["Cy", "South", 400.25],
            ]
        );
        Assert.Equal(Read(Encoding.UTF8.GetBytes(Clean)), Read(File.ReadAllBytes(scratch["bids.xlsx"])));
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
    [InlineData("goods 2\nbids 2\n0 5 0 #\n", "the header says 2 bids, but there are 1")]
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
        """{"catalogue": {"goods": [{"name": "a"}]}, "bidders": [{"model": {"network": {"layers": [{"weights": [NaN], "biases": [0]}]}}}]}""",
        "layers[0].weights[0]: must be a finite number"
    )]
    public async Task A_doubtful_file_gets_the_place_and_the_cause(string text, string message) =>
        (await Command.RunAsync("solve", scratch.Write("file", text))).Refused(message);

    [Fact]
    public async Task A_catalogue_gives_supply_and_reserves_and_vcg_charges_the_loss_to_others()
    {
        var supply = scratch.Write("goods.csv", "Name;Units;Reserve price\nNorth Sea;2;1\nSouth;1;0\n");
        var bids = scratch.Write(
            "bids.csv",
            "bidder,bundle,value\na,North Sea:2 South,10\nb,North Sea,4\nc,North Sea,0.5\n"
        );
        var winner = Assert.Single(
            (await Command.RunAsync("solve --json --payments vcg --catalogue", supply, bids))
                .Json.GetProperty("winners")
                .EnumerateArray()
        );
        Assert.Equal(
            ("a", 2, 2 + 3.0),
            (
                winner.GetProperty("bidder").GetString(),
                winner.GetProperty("bundle").GetProperty("North Sea").GetInt32(),
                winner.GetProperty("payment").GetDouble()
            )
        );
    }

    [Fact]
    public void Any_bundle_survives_being_written_and_read() => Verify.ForAll(200, rng =>
        {
            var catalogue = new Catalogue(
                new[] { "North", "Sea", "North Sea", "a, b", "5:1", "say \"hi\"", "=1+1", "nothing" }.Select(
                    name => new Good(name, 2)
                )
            );
            var bundle = Markets.Bundle(catalogue, rng);
            Assert.Equal(bundle, BundleText.Parse(BundleText.Format(bundle, catalogue), catalogue));
        });

    [Fact]
    public async Task A_saved_problem_and_its_exported_mip_have_the_same_optimum()
    {
        (
            await Command.RunAsync(
                "run --domain srvm --seed 1 --set simulation.disclosure=identical --hidden-layers 3 --queries 7 --initial-queries 6 --save-problems",
                scratch["saved"]
            )
        ).Succeeded();
        var problem = scratch["saved/round-002-main.json"];
        foreach (var name in new[] { "model.mps", "model.lp" })
            (await Command.RunAsync("solve --export", scratch[name], problem)).Succeeded();
        Assert.Contains("Maximize", File.ReadAllText(scratch["model.lp"]));
        var (model, solver) = (new Model(), new Google.OrTools.ModelBuilder.Solver("scip"));
        Assert.True(model.ImportFromMpsString(File.ReadAllText(scratch["model.mps"])));
        Assert.Equal(SolveStatus.OPTIMAL, solver.Solve(model));
        Verify.Close(
            (await Command.RunAsync("solve --json", problem)).Json.GetProperty("value").GetDouble(),
            solver.ObjectiveValue,
            1e-5
        );

        (
            await Command.RunAsync(
                "solve --export",
                scratch["bids.lp"],
                "--catalogue",
                Repository.File("examples/sites.csv"),
                Repository.File("examples/bids.csv")
            )
        ).Succeeded();
        Assert.Contains("+ 5900000.5 bid_0_0", File.ReadAllText(scratch["bids.lp"])); // Every digit of a bid, less its reserve.
    }

    /// <summary>Mutation fuzzing. ICA_FUZZ_CASES makes a longer run.</summary>
    [Fact]
    public void A_damaged_file_is_read_or_refused_but_never_crashes_a_parser() =>
        Verify.ForAll(int.Parse(Environment.GetEnvironmentVariable("ICA_FUZZ_CASES") ?? "4000"), rng =>
        {
            string[] samples =
            [
                Clean,
                Cats,
                Sats,
                "bidder;bundle;value\na;\"\"\"x y\"\":1 z\";1.234,5 €\n",
                """{"catalogue": {"goods": [{"name": "a"}]}, "bidders": [{"model": {"xorBids": {"bids": [{"bundle": {"goods": [0]}, "value": 1}]}}}]}""",
            ];
            string[] pieces =
            [
                "\"",
                ",",
                ";",
                ":",
                "\n",
                "#",
                "-",
                " ",
                "99999999999",
                "1e999",
                "[",
                "]",
                "{}",
                "null",
                "\\ud800",
                "\uFFFF",
                "é",
                "=",
                "0",
                ".",
                "e",
                "\t",
                "goods 1\n",
            ];
            var bytes = Encoding.UTF8.GetBytes(samples[rng.Below(samples.Length)]).ToList();
            for (var edits = 1 + rng.Below(4); edits > 0; edits--)
            {
                var at = rng.Below(bytes.Count);
                bytes.RemoveRange(at, Math.Min(rng.Below(4), bytes.Count - at - 1));
                bytes.InsertRange(
                    at,
                    rng.Below(6) == 0
                        ? [(byte)rng.Below(256)]
                        : Encoding.UTF8.GetBytes(pieces[rng.Below(pieces.Length)])
                );
            }

            var error = Record.Exception(() => Ica.Solver.Problems.Market.Read(Read([.. bytes])));
            Assert.True(error is null or InputException, $"{Encoding.UTF8.GetString([.. bytes])}\n{error}");
        });

    public void Dispose() => scratch.Dispose();

    private static V1.SolveRequest Read(byte[] bytes) => ProblemFile.Read(bytes, "file", new(), null);
}
