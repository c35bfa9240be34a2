namespace Ica.Tests.Support;

internal static class Repository
{
    public static string Root { get; } = Find(new(AppContext.BaseDirectory));

    public static string File(string relative) => Path.Combine(Root, relative);

    /// <summary>Public data that lives beside the repository. Without it the test is skipped.</summary>
    public static string Shared(string relative)
    {
        var path = Path.GetFullPath(Path.Combine(Root, "..", "shared", relative));
        Skip.IfNot(Path.Exists(path), $"needs the public data file shared/{relative} beside the repository");
        return path;
    }

    /// <summary>A program on the PATH. Without it the test is skipped.</summary>
    public static string Tool(string name, params string[] otherFolders)
    {
        var path = otherFolders
            .Concat(Environment.GetEnvironmentVariable("PATH").Split(Path.PathSeparator))
            .Select(folder => Path.Combine(folder, name))
            .FirstOrDefault(System.IO.File.Exists);
        Skip.If(path is null, $"needs {name}");
        return path;
    }

    [System.Runtime.CompilerServices.ModuleInitializer]
    internal static void UseTheCultureOfTheProduct() =>
        System.Globalization.CultureInfo.DefaultThreadCurrentCulture = System
            .Globalization
            .CultureInfo
            .InvariantCulture;

    private static string Find(DirectoryInfo folder) =>
        folder.GetFiles("IcaServices.sln").Length > 0 ? folder.FullName : Find(folder.Parent);
}

internal sealed class Scratch : IDisposable
{
    public string Path { get; } = Directory.CreateTempSubdirectory("ica-test-").FullName;

    public string this[string name] => System.IO.Path.Combine(Path, name);

    public string Write(string name, string text) => Write(name, System.Text.Encoding.UTF8.GetBytes(text));

    public string Write(string name, byte[] bytes)
    {
        File.WriteAllBytes(this[name], bytes);
        return this[name];
    }

    public void Dispose() => Directory.Delete(Path, recursive: true);
}
