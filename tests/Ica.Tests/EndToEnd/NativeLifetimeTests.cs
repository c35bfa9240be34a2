using System.Text.Json;

namespace Ica.Tests.EndToEnd;

/// <summary>
/// With a tiny budget the collector runs all the time, and finalises any wrapper that only native code still uses.
/// </summary>
public class NativeLifetimeTests
{
    private const string SmallMarket = "--domain gsvm --seed 1 --set simulation.bidder_counts.regional=2";

    private static readonly Dictionary<string, string> TinyBudget = new()
    {
        ["DOTNET_GCgen0size"] = "0x10000",
        ["DOTNET_GCgen0MaxBudget"] = "0x10000",
    };

    [Theory]
    // A finaliser seldom strikes within a call, so a run with fewer epochs often survives the fault.
    [InlineData("--engine torch --queries 31 --initial-queries 30")]
    [InlineData(
        "--engine torch --learner mvnn --set learner_settings.loss=mse --epochs 30 --queries 9 --initial-queries 8"
    )]
    // SCIP on the networks, CP-SAT on the bids, and GLOP on the bounds and the core.
    [InlineData(
        "--method mip --set solver_settings.tightening=lp --hidden-layers 3,3 --epochs 30 --payments vcg-nearest "
            + "--queries 13 --initial-queries 10"
    )]
    public async Task Constant_collections_change_no_outcome(string options)
    {
        var command = $"run {SmallMarket} {options} --json";
        using var pressed = new Child("dotnet", [Child.Built("ica"), .. command.Split(' ')], TinyBudget);

        await pressed.SucceedsAsync();

        var calm = await Command.RunAsync(command);
        Assert.Equal(calm.Json.GetProperty("bidders").ToString(), ResultOf(pressed).GetProperty("bidders").ToString());
    }

    /// <summary>Lines of progress may come before, within or after the result.</summary>
    private static JsonElement ResultOf(Child run)
    {
        var lines = run.Log.Split('\n').Where(line => !line.StartsWith("round", StringComparison.Ordinal));
        return JsonDocument.Parse(string.Join('\n', lines)).RootElement;
    }
}
