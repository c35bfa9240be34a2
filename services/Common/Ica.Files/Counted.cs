namespace Ica.Files;

/// <summary>A number with its noun, such as "1 good" or "3 goods".</summary>
internal static class Counted
{
    public static string Of(int count, string singular, string? plural = null) =>
        count == 1 ? $"1 {singular}" : $"{count} {plural ?? $"{singular}s"}";
}
