namespace Ica.Tests.Support;

/// <summary>Finds the files and programs that tests need.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot();

    public static string File(string relative) => Path.Combine(Root, relative);

    /// <summary>Public data that lives beside the repository. Without it the test is skipped.</summary>
    public static string Shared(string relative)
    {
        var path = Path.GetFullPath(Path.Combine(Root, "..", "shared", relative));
        Skip.IfNot(Path.Exists(path), $"needs the public data file shared/{relative} beside the repository");
        return path;
    }

    /// <summary>A program in the given folders or on the PATH. Without it the test is skipped.</summary>
    public static string Tool(string name, params string[] otherFolders)
    {
        var foldersOnPath = Environment.GetEnvironmentVariable("PATH").Split(Path.PathSeparator);
        var candidates = otherFolders.Concat(foldersOnPath).Select(folder => Path.Combine(folder, name));

        var path = candidates.FirstOrDefault(System.IO.File.Exists);
        Skip.If(path is null, $"needs {name}");
        return path;
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (folder.GetFiles("IcaServices.sln").Length == 0)
            folder = folder.Parent;

        return folder.FullName;
    }
}
