using System.Text.Json;
using System.Text.RegularExpressions;
using YamlDotNet.Core;
using YamlDotNet.Serialization;

namespace Ica.Tests.EndToEnd;

/// <summary>The parts of docker-compose.yml that the tests run.</summary>
internal sealed record ComposeFile(Dictionary<string, ComposeFile.Service> Services)
{
    /// <summary>What a variable of the user's environment is taken to hold.</summary>
    public static string ValueOf(string variable) => $"{variable}-for-the-tests";

    public static ComposeFile Read()
    {
        var template = File.ReadAllText(Repository.File("docker-compose.yml"));
        var yaml = Regex.Replace(template, @"\$\{(?<name>\w+)(:-(?<default>[^}]*)|[^}]*)\}", Substitute);

        var parser = new MergingParser(new Parser(new StringReader(yaml)));
        var document = new Deserializer().Deserialize(parser);
        var json = new SerializerBuilder().JsonCompatible().Build().Serialize(document);
        return JsonSerializer.Deserialize<ComposeFile>(json, JsonSerializerOptions.Web);
    }

    /// <summary>The user is taken to set only the variables that have no default.</summary>
    private static string Substitute(Match variable)
    {
        var fallback = variable.Groups["default"];
        return fallback.Success ? $"'{fallback.Value}'" : ValueOf(variable.Groups["name"].Value);
    }

    internal sealed record Service(Dictionary<string, string> Environment, HealthCheck Healthcheck);

    /// <param name="Test">The word CMD, a program, and its arguments.</param>
    internal sealed record HealthCheck(string[] Test);
}
