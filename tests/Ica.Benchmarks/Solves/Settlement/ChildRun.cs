using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Ica.Benchmarks;

/// <summary>A program that has run to its end, or until it was stopped at a limit on its CPU time.</summary>
internal sealed record ChildRun(string Output, double CpuSeconds, bool WasStopped)
{
    private const int PollMilliseconds = 50;
    private const int UsageOfChildren = -1;

    /// <summary>`struct rusage` begins with the user time and the system time, in seconds and microseconds.</summary>
    private const int WordsInUsage = 18;

    /// <summary>Only one may run at a time, because Linux adds up the time of all children.</summary>
    public static ChildRun Of(string[] command, int cpuLimitSeconds)
    {
        var start = new ProcessStartInfo(command[0], command[1..])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

        var secondsBefore = CpuSecondsOfChildren();
        using var child = Process.Start(start)!;
        var errors = child.StandardError.ReadToEndAsync();
        var output = child.StandardOutput.ReadToEndAsync();
        var wasStopped = WaitOrStop(child, cpuLimitSeconds);
        var seconds = CpuSecondsOfChildren() - secondsBefore;

        if (child.ExitCode != 0 && !wasStopped)
            throw new InvalidOperationException($"{command[0]} ended with code {child.ExitCode}: {errors.Result}");
        return new(output.Result, seconds, wasStopped);
    }

    /// <summary>Linux's own limit on CPU time is sampled, and strikes seconds early on a busy machine.</summary>
    private static bool WaitOrStop(Process child, int cpuLimitSeconds)
    {
        while (!child.WaitForExit(PollMilliseconds))
        {
            if (CpuSecondsSoFar(child) < cpuLimitSeconds)
                continue;

            child.Kill();
            child.WaitForExit();
            return true;
        }

        return false;
    }

    private static double CpuSecondsSoFar(Process child)
    {
        try
        {
            return child.TotalProcessorTime.TotalSeconds;
        }
        catch (Exception error) when (error is InvalidOperationException or Win32Exception)
        {
            // It has just ended.
            return 0;
        }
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
