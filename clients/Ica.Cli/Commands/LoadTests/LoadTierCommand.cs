using Ica.Cli.Load;

namespace Ica.Cli.Commands.LoadTests;

/// <summary>Loads the tier that it is named for: the solver or the trainer.</summary>
internal sealed class LoadTierCommand : LeafCommand
{
    private const string DefaultScenario = "lsvm";

    private readonly Terminal terminal;
    private readonly ServerOptions server;
    private readonly Func<string?> scenario;
    private readonly LoadOptions load;
    private readonly Func<string?> plotPath;
    private readonly Func<bool> json;

    public LoadTierCommand(Terminal terminal, string tier)
        : base(
            tier,
            $"Load the {tier} tier, and check every answer.",
            $"ica loadtest {tier} --server http://127.0.0.1:5000 --scenario lsvm --concurrency 4 --duration 10"
        )
    {
        this.terminal = terminal;
        server = new ServerOptions(this, "Required. Give several with commas, or a DNS name for all its addresses.");
        scenario = Option<string>(
            "--scenario",
            $"{string.Join(", ", Workload.Scenarios)}, or a folder of saved problems. Default: {DefaultScenario}.",
            "NAME"
        );
        load = new LoadOptions(this);
        plotPath = Option<string>("--plot", "Write latency against load to this SVG file.", "FILE");
        json = JsonFlag();
        Does(RunAsync);
    }

    private async Task RunAsync(CancellationToken cancel)
    {
        Require.That(server.Server is not null, "--server", "is required: a load test has no default target");
        var plan = load.ReadPlan();
        var ramp = load.ReadRamp();

        await using var connection = server.Connect();
        terminal.Progress("preparing problems");
        var workload = await Workload.PrepareAsync(trainer: Name == "trainer", scenario() ?? DefaultScenario, cancel);

        var steps = ramp is null ? [await RunStepAsync(plan)] : await ramp.RunAsync(plan, RunStepAsync);
        var best = ramp is null ? steps[0] : steps.LastOrDefault(ramp.IsMetBy);

        LoadReport.Print(terminal, steps, best, json());
        if (plotPath() is { } file)
            await File.WriteAllTextAsync(file, LoadReport.Plot(steps).Svg, cancel);

        RequireSuccess(steps, best);

        Task<LoadResult> RunStepAsync(LoadPlan step) =>
            new LoadTest(connection, workload, step).RunAsync(terminal.Progress, cancel);
    }

    private static void RequireSuccess(LoadResult[] steps, LoadResult? best)
    {
        var wrong = steps.Sum(step => step.Wrong);
        if (wrong > 0)
            throw new FailureException($"{wrong} answers were wrong");

        if (steps.All(step => step.Completed == 0))
            throw new FailureException($"no call completed. {steps[0].FirstError}");

        if (best is null)
            throw new FailureException("no rate met the latency target");
    }
}
