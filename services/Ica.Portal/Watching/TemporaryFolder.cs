namespace Ica.Portal.Watching;

/// <summary>A folder that only this user can read, for writers that need a path. It goes with all its files.</summary>
internal sealed class TemporaryFolder : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("ica-portal-");

    public string PathOf(string fileName) => Path.Combine(folder.FullName, fileName);

    public void Dispose() => folder.Delete(recursive: true);
}
