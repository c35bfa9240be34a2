using System.Text.RegularExpressions;
using Ica.Cli;
using Ica.Hosting;

namespace Ica.Tests.EndToEnd;

public class DocsTests
{
    private const int WidestLine = 120;

    [SkippableFact]
    public async Task The_guide_to_running_an_auction_works_as_written()
    {
        var environment = EnvironmentOfTheGuide();
        using var scratch = new Scratch();
        Directory.CreateSymbolicLink(scratch["examples"], Repository.File("examples"));
        var stopTheServerAtExit = "trap 'kill $SERVER 2>/dev/null || true' EXIT\n";
        var script = stopTheServerAtExit + ShellBlocksOf("docs/running-an-auction.md");

        using var shell = new Child("bash", ["-e", "-c", script], environment, scratch.Path);
        var exitCode = await shell.ExitAsync();

        Assert.True(exitCode == 0, shell.Log);
        Assert.Contains("to Lille Rev, Tern Sands at 9,000,000.00", shell.Log);
        Assert.Contains("You win Lille Rev, Måkeøy, Tern Sands", shell.Log);
        Assert.Contains("follow from the reports", shell.Log);
    }

    [Fact]
    public void Every_command_has_an_example_that_parses()
    {
        var root = CommandLine.Build(SilentTerminal());
        var commands = root.Subcommands.SelectMany(command => command.Subcommands.Prepend(command));

        var examples = commands.OfType<LeafCommand>().Select(command => command.Example);

        Assert.All(examples, AssertParses);
    }

    [Fact]
    public async Task A_commands_help_shows_its_example()
    {
        var help = await Command.RunAsync("auction extend --help");

        Assert.Contains("Example:\n  ica auction extend", help.Succeeded().Output);
    }

    [Fact]
    public void Every_command_in_the_docs_parses()
    {
        // A line that starts with "ica", up to any pipe or redirection.
        var command = new Regex("^ica [a-z][^|>&\n]*?(?= 2>| [|>&]|$)", RegexOptions.Multiline);

        var documented = Pages().SelectMany(page => command.Matches(File.ReadAllText(page)));

        Assert.All(documented, match => AssertParses(match.Value));
    }

    [Fact]
    public void Every_setting_is_documented()
    {
        var page = File.ReadAllText(Repository.File("docs/limits-and-settings.md"));

        var settings = typeof(Settings).GetProperties().Where(property => property.CanWrite);

        Assert.All(settings, setting => Assert.Contains($"`{setting.Name}`", page));
    }

    [Fact]
    public void Prose_stays_within_120_columns()
    {
        var tooWide = Pages().SelectMany(TooWideLinesOf).ToArray();

        Assert.True(tooWide.Length == 0, $"Wrap these lines: {string.Join(", ", tooWide)}");
    }

    [Fact]
    public void The_api_reference_is_that_of_the_protos()
    {
        var path = Repository.File("docs/api.md");

        var generated = ApiReference.From(Repository.File("protos/ica/v1"));
        if (Environment.GetEnvironmentVariable("ICA_WRITE_DOCS") == "1")
            File.WriteAllText(path, generated);

        Assert.Equal(generated, File.ReadAllText(path));
    }

    private static string[] Pages() =>
        [.. Directory.GetFiles(Repository.File("docs"), "*.md"), Repository.File("README.md")];

    /// <summary>Puts `ica` and `buf` on the path, and moves the guide's server to a free port.</summary>
    private static Dictionary<string, string> EnvironmentOfTheGuide()
    {
        var buf = Repository.Tool("buf", Repository.File("node_modules/.bin"));
        var inheritedPath = Environment.GetEnvironmentVariable("PATH");
        var port = Child.FreePort();
        return new()
        {
            ["PATH"] = $"{AppContext.BaseDirectory}:{Path.GetDirectoryName(buf)}:{inheritedPath}",
            ["Ica__Port"] = $"{port}",
            ["ICA_SERVER"] = $"http://127.0.0.1:{port}",
        };
    }

    private static string ShellBlocksOf(string page)
    {
        var text = File.ReadAllText(Repository.File(page));
        var blocks = Regex.Matches(text, "```sh\n(?<script>.*?)```", RegexOptions.Singleline);
        return string.Concat(blocks.Select(block => block.Groups["script"].Value));
    }

    private static Terminal SilentTerminal() => new(TextReader.Null, TextWriter.Null, TextWriter.Null, false);

    private static void AssertParses(string command)
    {
        var arguments = command["ica ".Length..];
        var parsed = CommandLine.Build(SilentTerminal()).Parse(arguments);
        Assert.Empty(parsed.Errors);
    }

    private static IEnumerable<string> TooWideLinesOf(string page)
    {
        foreach (var (index, line) in File.ReadLines(page).Index())
        {
            if (IsTooWide(line))
                yield return $"{Path.GetFileName(page)}:{index + 1}";
        }
    }

    /// <summary>Neither a table's row nor a link's target can be wrapped, so they do not count.</summary>
    private static bool IsTooWide(string line)
    {
        var isTableRow = line.StartsWith('|');
        var withoutLinkTargets = Regex.Replace(line, @"\]\([^)]*\)", "]");
        return !isTableRow && withoutLinkTargets.Length > WidestLine;
    }
}
