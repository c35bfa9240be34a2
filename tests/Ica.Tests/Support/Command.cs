using System.Text.Json;
using Ica.Cli;

namespace Ica.Tests.Support;

/// <summary>The result of running `ica` in this process.</summary>
internal sealed record Command(int Code, string Output, string Error)
{
    private const int BadInputCode = 2;

    public JsonElement Json => JsonDocument.Parse(Succeeded().Output).RootElement;

    /// <summary>Splits the first argument at spaces, and passes the others as they are.</summary>
    public static Task<Command> RunAsync(string words, params string[] more) =>
        TypeAsync("", default, [.. words.Split(' '), .. more]);

    /// <summary>Runs a command while a user types the given input.</summary>
    public static async Task<Command> TypeAsync(string input, CancellationToken cancel, params string[] args)
    {
        var output = new StringWriter();
        var error = new StringWriter();
        var terminal = new Terminal(new StringReader(input), output, error, interactive: false);

        var code = await CommandLine.RunAsync(args, terminal, cancel);
        return new Command(code, output.ToString(), error.ToString());
    }

    public Command Succeeded()
    {
        Assert.True(Code == 0, Error);
        return this;
    }

    /// <summary>Bad input: its exit code, no result, and one line that holds the given words.</summary>
    public void Refused(string words)
    {
        Assert.True(Code == BadInputCode, $"Exit code {Code}: {Error}{Output}");
        Assert.Equal("", Output);

        var lines = Error.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        Assert.Contains(words, Assert.Single(lines, line => !line.StartsWith("note: ", StringComparison.Ordinal)));
    }
}
