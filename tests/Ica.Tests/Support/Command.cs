using System.Text.Json;
using Ica.Cli;

namespace Ica.Tests.Support;

/// <summary>The result of running `ica` in this process.</summary>
internal sealed record Command(int Code, string Output, string Error)
{
    public JsonElement Json => JsonDocument.Parse(Succeeded().Output).RootElement;

    /// <summary>Splits the first argument at spaces, and passes the others as they are.</summary>
    public static Task<Command> RunAsync(string words, params string[] more) =>
        TypeAsync("", default, [.. words.Split(' '), .. more]);

    public static async Task<Command> TypeAsync(string input, CancellationToken cancel, params string[] args)
    {
        var (output, error) = (new StringWriter(), new StringWriter());
        var code = await CommandLine.RunAsync(args, new(new StringReader(input), output, error, false), cancel);
        return new(code, output.ToString(), error.ToString());
    }

    public Command Succeeded()
    {
        Assert.True(Code == 0, Error);
        return this;
    }

    /// <summary>Bad input: exit code 2, no result, and one line that holds the given words.</summary>
    public void Refused(string words)
    {
        Assert.True(Code == 2, $"Exit code {Code}: {Error}{Output}");
        Assert.Equal("", Output);
        Assert.Contains(words, Assert.Single(Error.Split('\n', StringSplitOptions.RemoveEmptyEntries)));
    }
}
