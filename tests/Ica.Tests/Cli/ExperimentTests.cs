using System.Text.Json;
using Ica.Cli.Experiments;
using Ica.Cli.Experiments.Results;
using Ica.Files;

namespace Ica.Tests.Cli;

public sealed class ExperimentTests : IDisposable
{
    private const string SmallAuctions =
        "experiment efficiency --domain srvm --set simulation.disclosure=identical "
        + "--queries 8 --initial-queries 6 --epochs 40 --grid learner=dnn,svr-quadratic";

    private const string SmallPredictions =
        "experiment prediction --domain gsvm --set test_bundles=50 "
        + "--grid learner=svr-linear,svr-quadratic --seeds 11-12";

    private readonly Scratch scratch = new();

    [Fact]
    public async Task An_experiment_continues_after_a_crash_and_a_server_gives_the_same_numbers()
    {
        await using var server = await TestServer.StartAsync();
        await SucceedAsync($"{SmallAuctions} --seeds 1-2 --out", scratch["local"]);
        CutLastRunShort(scratch["local/journal.jsonl"]);

        var resumed = await SucceedAsync($"{SmallAuctions} --seeds 1-3 --out", scratch["local"]);
        await SucceedAsync($"{SmallAuctions} --seeds 1-3 --server {server.Address} --out", scratch["remote"]);

        var runsAfterCrash = resumed.Error.Split('\n').Count(line => line.Contains("of 6 runs"));
        Assert.Equal(3, runsAfterCrash);
        Assert.Equal(RunsIn("local").Select(EfficiencyOf), RunsIn("remote").Select(EfficiencyOf));
        Assert.Equal(7, File.ReadAllLines(scratch["local/results.csv"]).Length);
    }

    [Fact]
    public async Task Selection_picks_on_its_own_seeds_and_reports_on_the_others()
    {
        await SucceedAsync($"{SmallPredictions} --selection-seeds 1-2 --out", scratch["out"]);

        var reported = RunsIn("out").Where(run => run.GetProperty("stage").GetString() == "test").ToArray();
        Assert.Equal([11, 12], reported.Select(run => run.GetProperty("seed").GetInt32()));
        Assert.All(reported, run => Assert.Equal("learner svr-quadratic", run.GetProperty("setting").GetString()));
    }

    [Fact]
    public async Task Selection_on_a_reported_seed_is_refused()
    {
        var command = await Command.RunAsync($"{SmallPredictions} --selection-seeds 1-11 --out", scratch["out"]);

        command.Refused("must not overlap");
    }

    [SkippableFact]
    public async Task The_report_opens_in_a_browser_with_its_text_as_text()
    {
        const string Content = """
            title: <script>document.title='run'</script>
            seeds: 1-2
            arms: [{name: '=1+1', published: {efficiency: [98.63, 0.18]}}]
            """;
        var chromium = Repository.Tool("chromium");
        var file = scratch.Write("experiment.yaml", Content);

        await SucceedAsync(SmallAuctions, file, "--out", scratch["out"]);
        var page = await OpenInBrowserAsync(chromium, scratch["out/report.html"]);

        Assert.Contains("<h2>&lt;script&gt;", page);
        Assert.Contains("98.63 (0.18)", page);
        Assert.Contains("<img alt=\"Efficiency against queries, srvm current\" src=\"data:image/svg+xml", page);
        Assert.Contains(",'=1+1: learner dnn,", File.ReadAllText(scratch["out/results.csv"]));
    }

    [Fact]
    public async Task Offers_in_several_domains_get_a_plot_of_loss_and_a_bound_that_covers_the_optimum()
    {
        const string Content = """
            seeds: 1
            grid: {domain: [slots, packages]}
            arms: [{name: offers, settings: {mechanism: offers, rounds: 3}}]
            """;
        var file = scratch.Write("experiment.yaml", Content);

        await SucceedAsync("experiment run", file, "--out", scratch["out"]);

        Assert.Contains("Loss against queries, all domains", File.ReadAllText(scratch["out/report.html"]));
        Assert.All(RunsIn("out"), run => Assert.True(BoundGapOf(run) >= 1 / EfficiencyOf(run) - 1));
    }

    [Fact]
    public void Every_shipped_experiment_can_be_read_in_both_sizes()
    {
        var files = Directory.GetFiles(Repository.File("experiments"), "*.yaml", SearchOption.AllDirectories);

        Assert.True(files.Length >= 10);
        foreach (var file in files)
        {
            var quick = ReadExperiment(file, quick: true);
            var full = ReadExperiment(file, quick: false);

            Assert.InRange(quick.Seeds.Length, 1, full.Seeds.Length - 1);
        }
    }

    [Fact]
    public void A_grid_point_is_named_as_it_was_written()
    {
        var file = scratch.Write(
            "experiment.yaml",
            "seeds: 1\ngrid: {queries: [30], hidden_layers: [[8, 4]], misreport: [{bidder: 2, factor: 0.8}]}\n"
        );

        var experiment = ReadExperiment(file, quick: false);

        var setting = experiment.Arms.Single().Settings.Single();
        Assert.Equal("queries 30, hidden_layers [8,4], misreport {bidder: 2, factor: 0.8}", setting.Label);
    }

    [Fact]
    public async Task Running_no_file_says_what_to_use_instead()
    {
        var command = await Command.RunAsync("experiment run --seeds 1 --out", scratch["out"]);

        Assert.Contains("FILE: is required; without one, use `ica experiment efficiency`", command.Error);
    }

    [Theory]
    [InlineData("SRVM.,theirs,1,0.9", "row 2: domain: 'SRVM.' is not one of")]
    [InlineData("SRVM,theirs,1,", "row 2: efficiency: is empty")]
    [InlineData("", "holds no results")]
    public async Task No_published_result_is_dropped_silently(string row, string message)
    {
        const string OneAuction = "experiment efficiency --domain srvm --seeds 1";
        var published = scratch.Write("published.csv", $"domain,mechanism,seed,efficiency\n{row}\n");

        var command = await Command.RunAsync(OneAuction, "--published", published, "--out", scratch["out"]);

        command.Refused(message);
    }

    [Fact]
    public void The_t_tests_give_the_textbook_values_for_students_sleep_data()
    {
        double[] first = [0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0, 2];
        double[] second = [1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4];

        var welch = Significance.Welch(first, second);
        var paired = Significance.Paired(first, second);

        Assert.Equal(0.07939, welch, precision: 5);
        Assert.Equal(0.002833, paired, precision: 6);
    }

    public void Dispose() => scratch.Dispose();

    private static async Task<Command> SucceedAsync(string words, params string[] more)
    {
        var command = await Command.RunAsync(words, more);
        return command.Succeeded();
    }

    private static void CutLastRunShort(string journal)
    {
        const int LostCharacters = 50;
        File.WriteAllText(journal, File.ReadAllText(journal)[..^LostCharacters]);
    }

    private static Experiment ReadExperiment(string file, bool quick) =>
        Yaml.Read(file, root => ExperimentFile.Read(root, new() { Quick = quick }));

    private static double EfficiencyOf(JsonElement run) =>
        run.GetProperty("metrics").GetProperty("efficiency").GetDouble();

    private static double BoundGapOf(JsonElement run) => run.GetProperty("metrics").GetProperty("boundGap").GetDouble();

    private JsonElement[] RunsIn(string folder)
    {
        var results = JsonElement.Parse(File.ReadAllText(scratch[$"{folder}/results.json"]));
        return [.. results.GetProperty("runs").EnumerateArray()];
    }

    /// <summary>The page as the browser holds it after loading.</summary>
    private async Task<string> OpenInBrowserAsync(string chromium, string path)
    {
        List<string> flags =
        [
            "--headless",
            "--disable-gpu",
            "--disable-quic",
            "--no-first-run",
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync",
            $"--user-data-dir={scratch["profile"]}",
        ];
        if (Environment.IsPrivilegedProcess)
            flags.Add("--no-sandbox");

        return await Child.RunAsync(chromium, [.. flags, "--dump-dom", $"file://{path}"]);
    }
}
