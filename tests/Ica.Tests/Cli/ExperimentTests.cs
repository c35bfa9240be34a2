using System.Text.Json;
using Ica.Cli.Experiments;
using Ica.Files;

namespace Ica.Tests.Cli;

public sealed class ExperimentTests : IDisposable
{
    private const string Quick =
        "experiment efficiency --domain srvm --set simulation.disclosure=identical --queries 8 --initial-queries 6 --epochs 40 --grid learner=dnn,svr-quadratic";

    private readonly Scratch scratch = new();

    [Fact]
    public async Task An_experiment_continues_after_a_crash_and_a_server_gives_the_same_numbers()
    {
        (await Command.RunAsync($"{Quick} --seeds 1-2 --out", scratch["a"])).Succeeded();
        var journal = File.ReadAllText(scratch["a/journal.jsonl"]);
        File.WriteAllText(scratch["a/journal.jsonl"], journal[..^50]); // The last run was cut short.
        var resumed = (await Command.RunAsync($"{Quick} --seeds 1-3 --out", scratch["a"])).Succeeded();
        Assert.Equal(3, resumed.Error.Split('\n').Count(line => line.Contains("of 6 runs")));

        await using var server = await TestServer.StartAsync();
        (await Command.RunAsync($"{Quick} --seeds 1-3 --server {server.Address} --out", scratch["b"])).Succeeded();
        Assert.Equal(Runs("a").Select(Efficiency), Runs("b").Select(Efficiency));
        Assert.Equal(7, File.ReadAllLines(scratch["a/results.csv"]).Length);

        static double Efficiency(JsonElement run) => run.GetProperty("metrics").GetProperty("efficiency").GetDouble();
    }

    [Fact]
    public async Task Selection_picks_on_its_own_seeds_and_reports_on_the_others()
    {
        const string Prediction =
            "experiment prediction --domain gsvm --set test_bundles=50 --grid learner=svr-linear,svr-quadratic --seeds 11-12 --out";
        (await Command.RunAsync(Prediction, scratch["a"], "--selection-seeds", "1-2")).Succeeded();
        Assert.Equal(
            [("learner svr-quadratic", 11), ("learner svr-quadratic", 12)],
            Runs("a")
                .Where(run => run.GetProperty("stage").GetString() == "test")
                .Select(run => (run.GetProperty("setting").GetString(), run.GetProperty("seed").GetInt32()))
        );
        (await Command.RunAsync(Prediction, scratch["a"], "--selection-seeds", "1-11")).Refused("must not overlap");
    }

    [SkippableFact]
    public async Task The_report_opens_in_a_browser_with_its_text_as_text()
    {
        var chromium = Repository.Tool("chromium");
        var file = scratch.Write(
            "e.yaml",
            "title: <script>document.title='run'</script>\nseeds: 1-2\narms: [{name: '=1+1', published: {efficiency: [98.63, 0.18]}}]\n"
        );
        (await Command.RunAsync(Quick, file, "--out", scratch["a"])).Succeeded();
        string[] flags =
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
        var page = await Child.RunAsync(
            chromium,
            [
                .. flags,
                .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(),
                "--dump-dom",
                $"file://{scratch["a/report.html"]}",
            ]
        );
        Assert.Contains("<h2>&lt;script&gt;", page);
        Assert.Contains("98.63 (0.18)", page);
        Assert.Contains("<img alt=\"Efficiency against queries, srvm current\" src=\"data:image/svg+xml", page);
        Assert.Contains(",'=1+1: learner dnn,", File.ReadAllText(scratch["a/results.csv"]));
    }

    [Fact]
    public void Every_shipped_experiment_can_be_read_in_both_sizes()
    {
        var files = Directory.GetFiles(Repository.File("experiments"), "*.yaml", SearchOption.AllDirectories);
        Assert.True(files.Length >= 10);
        foreach (var file in files)
        {
            var (quick, full) = (
                Yaml.Read(file, root => Experiment.Read(root, true, null, null, [])),
                Yaml.Read(file, root => Experiment.Read(root, false, null, null, []))
            );
            Assert.InRange(quick.Seeds.Length, 1, full.Seeds.Length - 1);
        }
    }

    [Fact]
    public void A_grid_point_is_named_as_it_was_written()
    {
        var file = scratch.Write(
            "e.yaml",
            "seeds: 1\ngrid: {queries: [30], hidden_layers: [[8, 4]], misreport: [{bidder: 2, factor: 0.8}]}\n"
        );
        var setting = Yaml.Read(file, root => Experiment.Read(root, false, null, null, []))
            .Arms.Single()
            .Settings.Single();
        Assert.Equal("queries 30, hidden_layers [8,4], misreport {bidder: 2, factor: 0.8}", setting.Label);
    }

    [Fact]
    public async Task Running_no_file_says_what_to_use_instead() =>
        Assert.Contains(
            "FILE: is required; without one, use `ica experiment efficiency`",
            (await Command.RunAsync("experiment run --seeds 1 --out", scratch["a"])).Error
        );

    [Theory]
    [InlineData("SRVM.,theirs,1,0.9", "row 2: domain: 'SRVM.' is not one of")]
    [InlineData("SRVM,theirs,1,", "row 2: efficiency: is empty")]
    [InlineData("", "holds no results")]
    public async Task No_published_result_is_dropped_silently(string row, string message) =>
        (
            await Command.RunAsync(
                "experiment efficiency --domain srvm --seeds 1 --published",
                scratch.Write("published.csv", $"domain,mechanism,seed,efficiency\n{row}\n"),
                "--out",
                scratch["a"]
            )
        ).Refused(message);

    [Fact]
    public void The_t_tests_give_the_textbook_values_for_students_sleep_data()
    {
        double[] first = [0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0, 2],
            second = [1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4];
        Assert.Equal(0.07939, Significance.Welch(first, second), 5);
        Assert.Equal(0.002833, Significance.Paired(first, second), 6);
    }

    public void Dispose() => scratch.Dispose();

    private JsonElement[] Runs(string folder) =>
        [
            .. JsonElement
                .Parse(File.ReadAllText(scratch[$"{folder}/results.json"]))
                .GetProperty("runs")
                .EnumerateArray(),
        ];
}
