using System.Xml.Linq;
using Ica.Cli;
using Ica.Hosting;

namespace Ica.Tests.EndToEnd;

/// <summary>The rules of docs/architecture.md.</summary>
public class ArchitectureTests
{
    private readonly Dictionary<string, XDocument> projects = Directory
        .GetFiles(Repository.File("services"), "*.csproj", SearchOption.AllDirectories)
        .ToDictionary(Path.GetFileNameWithoutExtension, XDocument.Load);

    [Fact]
    public void Projects_reference_only_what_the_architecture_allows()
    {
        foreach (var project in projects.Keys)
            Assert.Equal(ProjectsAllowedTo(project), References(project, "ProjectReference"));
    }

    [Fact]
    public void The_core_needs_no_packages()
    {
        Assert.Empty(References("Ica.Core", "PackageReference"));
    }

    [Theory]
    [InlineData("TorchSharp-cpu", "Ica.Trainer")]
    [InlineData("Google.OrTools", "Ica.Solver")]
    public void A_native_library_belongs_to_one_service(string package, string service)
    {
        var users = projects.Keys.Where(project => References(project, "PackageReference").Contains(package));

        Assert.Equal(service, Assert.Single(users));
    }

    [Fact]
    public void Only_generated_types_are_public()
    {
        var services = Connection.AllServices().Select(service => service.GetType());
        Type[] oneOfEachAssembly =
        [
            typeof(Bundle),
            typeof(V1.Bundle),
            typeof(Settings),
            typeof(Files.Amounts),
            typeof(Reports.Money),
            typeof(Connection),
            typeof(Portal.PortalModule),
            .. services,
        ];

        var publicTypes = oneOfEachAssembly.SelectMany(type => type.Assembly.ExportedTypes);

        Assert.Equal(["Ica.V1"], publicTypes.Select(type => type.Namespace).Distinct());
    }

    private static string[] ProjectsAllowedTo(string project) =>
        project switch
        {
            "Ica.Core" => [],
            "Ica.Contracts" => ["Ica.Core"],
            "Ica.Hosting" or "Ica.Files" => ["Ica.Contracts"],
            "Ica.Reports" => ["Ica.Files"],
            "Ica.Portal" => ["Ica.Hosting", "Ica.Reports"],
            _ => ["Ica.Hosting"],
        };

    private string[] References(string project, string element)
    {
        var includes = projects[project].Descendants(element).Select(reference => reference.Attribute("Include").Value);
        return [.. includes.Select(include => Path.GetFileName(include).Replace(".csproj", ""))];
    }
}
