namespace Ica.Files;

/// <summary>Lists in messages, which stay short however large the file is.</summary>
internal static class Listing
{
    private const int MostListed = 30;

    public static string Of(IEnumerable<string> entries)
    {
        string[] all = [.. entries];
        var listed = string.Join(", ", all.Take(MostListed));
        return all.Length > MostListed ? $"{listed} and {all.Length - MostListed} more" : listed;
    }
}
