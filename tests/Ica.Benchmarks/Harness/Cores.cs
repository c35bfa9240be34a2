using System.Diagnostics;

namespace Ica.Benchmarks;

/// <summary>Sets of processor cores, as Linux's taskset spells them.</summary>
internal static class Cores
{
    public const string First = "0";
    public const string Second = "1";
    public const string Both = "0,1";

    public static async Task PinThisProcessAsync(string cores)
    {
        string[] arguments = ["--all-tasks", "--pid", "--cpu-list", cores, $"{Environment.ProcessId}"];
        var start = new ProcessStartInfo("taskset", arguments) { RedirectStandardOutput = true };

        using var taskset = Process.Start(start)!;
        await taskset.WaitForExitAsync();
    }
}
