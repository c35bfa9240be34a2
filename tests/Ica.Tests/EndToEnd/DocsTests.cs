using System.Text;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Ica.Cli;
using Ica.Hosting;

namespace Ica.Tests.EndToEnd;

public class DocsTests
{
    [SkippableFact]
    public async Task The_guide_to_running_an_auction_works_as_written()
    {
        var buf = Repository.Tool("buf", Repository.File("node_modules/.bin"));
        using var scratch = new Scratch();
        Directory.CreateSymbolicLink(scratch["examples"], Repository.File("examples"));
        var port = Child.FreePort();
        var environment = new Dictionary<string, string>
        {
            ["PATH"] =
                $"{AppContext.BaseDirectory}:{Path.GetDirectoryName(buf)}:{Environment.GetEnvironmentVariable("PATH")}",
            ["Ica__Port"] = $"{port}",
            ["ICA_SERVER"] = $"http://127.0.0.1:{port}",
        };
        var script = string.Concat(
            Regex
                .Matches(
                    File.ReadAllText(Repository.File("docs/running-an-auction.md")),
                    "```sh\n(.*?)```",
                    RegexOptions.Singleline
                )
                .Select(block => block.Groups[1].Value)
        );
        using var shell = new Child(
            "bash",
            ["-e", "-c", $"trap 'kill $SERVER 2>/dev/null || true' EXIT\n{script}"],
            environment,
            scratch.Path
        );
        Assert.True(await shell.ExitAsync() == 0, shell.Log);
        Assert.Contains("recorded 10 answers", shell.Log);
        Assert.Contains("You win Lille Rev, Måkeøy, Tern Sands", shell.Log);
        Assert.Contains("follow from the reports", shell.Log);
    }

    [Fact]
    public async Task Every_command_has_an_example_and_every_command_in_the_docs_parses()
    {
        var root = CommandLine.Build(new(TextReader.Null, TextWriter.Null, TextWriter.Null, false));
        string[] examples =
        [
            .. root
                .Subcommands.SelectMany(command => command.Subcommands.Prepend(command))
                .OfType<LeafCommand>()
                .Select(command => command.Example),
        ];
        var documented = Directory
            .GetFiles(Repository.File("docs"), "*.md")
            .Append(Repository.File("README.md"))
            .SelectMany(file =>
                Regex
                    .Matches(File.ReadAllText(file), "^ica [a-z][^|>&\n]*?(?= 2>| [|>&]|$)", RegexOptions.Multiline)
                    .Select(match => match.Value)
            );
        Assert.All(examples.Concat(documented), line => Assert.Empty(root.Parse(line[4..]).Errors));
        Assert.Contains(
            "Example:\n  ica auction extend",
            (await Command.RunAsync("auction extend --help")).Succeeded().Output
        );
    }

    [Fact]
    public void Every_setting_is_documented()
    {
        var page = File.ReadAllText(Repository.File("docs/limits-and-settings.md"));
        Assert.All(typeof(Settings).GetProperties().Where(property => property.CanWrite), property =>
            Assert.Contains($"`{property.Name}`", page)
        );
    }

    [Fact]
    public void Projects_reference_only_what_the_architecture_allows()
    {
        var projects = Directory
            .GetFiles(Repository.File("services"), "*.csproj", SearchOption.AllDirectories)
            .ToDictionary(Path.GetFileNameWithoutExtension, XDocument.Load);
        string[] References(string project, string kind) =>
            [
                .. projects[project]
                    .Descendants(kind)
                    .Select(reference => Path.GetFileName(reference.Attribute("Include").Value).Replace(".csproj", "")),
            ];
        foreach (var project in projects.Keys)
            Assert.Equal(
                project switch
                {
                    "Ica.Core" => [],
                    "Ica.Contracts" => ["Ica.Core"],
                    "Ica.Hosting" => ["Ica.Contracts"],
                    _ => new[] { "Ica.Hosting" },
                },
                References(project, "ProjectReference")
            );
        Assert.Empty(References("Ica.Core", "PackageReference"));
        Assert.Equal(
            "Ica.Trainer",
            Assert.Single(projects.Keys, project => References(project, "PackageReference").Contains("TorchSharp-cpu"))
        );
        Assert.Equal(
            "Ica.Solver",
            Assert.Single(projects.Keys, project => References(project, "PackageReference").Contains("Google.OrTools"))
        );
    }

    [Fact]
    public void Only_generated_types_are_public()
    {
        Type[] ours =
        [
            typeof(Bundle),
            typeof(V1.Bundle),
            typeof(Settings),
            typeof(Connection),
            .. Connection.AllServices().Select(module => module.GetType()),
        ];
        Assert.Equal(
            ["Ica.V1"],
            ours.SelectMany(type => type.Assembly.ExportedTypes).Select(type => type.Namespace).Distinct()
        );
    }

    [Fact]
    public void The_api_reference_is_that_of_the_protos()
    {
        var page = new StringBuilder(
            "# API reference\n\nGenerated from `protos/ica/v1`. Errors use the standard gRPC codes; INVALID_ARGUMENT names the field in `google.rpc.BadRequest` details.\n"
        );
        foreach (var file in Directory.GetFiles(Repository.File("protos/ica/v1")).Order(StringComparer.Ordinal))
        {
            page.Append($"\n## {Path.GetFileName(file)}\n");
            foreach (
                Match block in Regex.Matches(
                    File.ReadAllText(file),
                    @"^((?://.*\n)+)(?:service|message|enum) (\w+) \{(\}|[\s\S]*?^\})",
                    RegexOptions.Multiline
                )
            )
            {
                page.Append($"\n### {block.Groups[2]}\n\n{Prose(block.Groups[1].Value)}\n");
                var members = Regex.Matches(
                    block.Groups[3].Value,
                    @"^( +)((?://.*\n *)+)(?:rpc )?(.*?)(?: = \d+)?(?:;| \{)$(?:\n *option .*\{\s*(get|post): ""(.*?)"")?",
                    RegexOptions.Multiline
                );
                if (members.Count > 0)
                    page.Append("\n| Member | Meaning |\n|---|---|\n");
                foreach (var member in members.Select(match => match.Groups))
                    page.Append(
                        $"| {(member[1].Length > 2 ? "↳ " : "")}`{member[3]}` | {Prose(member[2].Value)}{(member[4].Success ? $" `{member[4].Value.ToUpperInvariant()} {member[5]}`" : "")} |\n"
                    );
            }
        }

        if (Environment.GetEnvironmentVariable("ICA_WRITE_DOCS") == "1")
            File.WriteAllText(Repository.File("docs/api.md"), page.ToString());
        Assert.Equal(page.ToString(), File.ReadAllText(Repository.File("docs/api.md")));

        static string Prose(string comment) => Regex.Replace(comment, @"\s*//\s*", " ").Trim().Replace("<", "&lt;");
    }
}
