using System.Runtime.InteropServices;

namespace Ica.Solver.Mip;

/// <summary>
/// glibc has a heap for each thread, and keeps what is freed there. Every thread that ever ran OR-Tools would hold on
/// to 50 MB.
/// </summary>
internal static class NativeHeap
{
    private static readonly MallocTrim? Trim = FindMallocTrim();

    private delegate int MallocTrim(nuint pad);

    /// <summary>Returns free pages to the system. Does nothing where the C library has no such call.</summary>
    public static void Release() => Trim?.Invoke(0);

    private static MallocTrim? FindMallocTrim()
    {
        if (!OperatingSystem.IsLinux())
            return null;

        var isExported = NativeLibrary.TryGetExport(
            NativeLibrary.GetMainProgramHandle(),
            "malloc_trim",
            out var address
        );
        return isExported ? Marshal.GetDelegateForFunctionPointer<MallocTrim>(address) : null;
    }
}
