using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Ica.Benchmarks;

/// <summary>A program that has run to its end, or until Linux stopped it at a limit on its CPU time.</summary>
internal sealed record ChildRun(string Output, double CpuSeconds, bool WasStopped)
{
    /// <summary>128 plus SIGKILL.</summary>
    private const int KilledExitCode = 137;

    private const int UsageOfChildren = -1;

    /// <summary>`struct rusage` begins with the user time and the system time, in seconds and microseconds.</summary>
    private const int WordsInUsage = 18;

    /// <summary>Only one may run at a time, because Linux adds up the time of all children.</summary>
    public static ChildRun Of(string[] command, int cpuLimitSeconds)
    {
        var start = new ProcessStartInfo("prlimit", [$"--cpu={cpuLimitSeconds}", .. command])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

        var secondsBefore = CpuSecondsOfChildren();
        using var child = Process.Start(start)!;
        var errors = child.StandardError.ReadToEndAsync();
        var output = child.StandardOutput.ReadToEnd();
        child.WaitForExit();
        var seconds = CpuSecondsOfChildren() - secondsBefore;

        var wasStopped = child.ExitCode == KilledExitCode && seconds > cpuLimitSeconds - 1;
        if (child.ExitCode != 0 && !wasStopped)
            throw new InvalidOperationException($"{command[0]} ended with code {child.ExitCode}: {errors.Result}");
        return new(output, seconds, wasStopped);
    }

    private static double CpuSecondsOfChildren()
    {
        var usage = new long[WordsInUsage];
        if (GetResourceUsage(UsageOfChildren, usage) != 0)
            throw new InvalidOperationException("getrusage failed.");

        var times = usage.Chunk(2).Take(2);
        return times.Sum(time => time[0] + (double)time[1] / TimeSpan.MicrosecondsPerSecond);
    }

    [DllImport("libc", EntryPoint = "getrusage")]
    private static extern int GetResourceUsage(int who, [Out] long[] usage);
}
