using Ica.Cli.Experiments;
using Ica.Files;

namespace Ica.Tests.Cli;

public sealed class ExperimentFileTests : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly List<string> warnings = [];

    [Theory]
    [InlineData("grid: {queries: [30]}\narms: [{settings: {queries: 9}}]", "line 3, queries: the grid overrides")]
    [InlineData("grid: {epochs: [3]}\narms: [{settings: {learner_settings: {epochs: 9}}}]", "the grid overrides")]
    [InlineData("grid: {queries: [30]}\narms: [{grid: {queries: [9]}}]", "line 3, queries: this axis is left out")]
    public void What_an_arm_sets_in_vain_gets_a_warning(string text, string message)
    {
        Read(text);

        Assert.Contains(message, Assert.Single(warnings));
    }

    [Fact]
    public void An_axis_needs_no_brackets_and_may_override_the_common_settings()
    {
        var experiment = Read("settings: {queries: 9}\ngrid:\n  queries: 30, 50\n");

        Assert.Equal(["queries 30", "queries 50"], experiment.Arms.Single().Settings.Select(setting => setting.Label));
        Assert.Empty(warnings);
    }

    [Fact]
    public void Merged_axes_keep_their_place_in_the_grid()
    {
        var experiment = Read("arms:\n- grid: &sizes {queries: [30]}\n- grid: {<<: *sizes, epochs: [5]}");

        Assert.Equal("queries 30, epochs 5", experiment.Arms[1].Settings.Single().Label);
    }

    [Theory]
    [InlineData("arms: [{published: {efficiency: 98, Efficiency: 97}}]")]
    [InlineData("arms: [{published: {efficiency: 98, efficiency: 97}}]")]
    [InlineData("settings: {payments: vcg, payment_rule: pvm}")]
    [InlineData("Seeds: 2")]
    public void Two_values_for_one_key_are_refused(string text) =>
        Assert.Contains("is already set in line", Assert.Throws<InputException>(() => Read(text)).Message);

    [Fact]
    public void No_shipped_experiment_gets_a_warning()
    {
        foreach (var file in Directory.GetFiles(Repository.File("experiments"), "*.yaml", SearchOption.AllDirectories))
            ReadFile(file);

        Assert.Empty(warnings);
    }

    public void Dispose() => scratch.Dispose();

    private Experiment Read(string text) => ReadFile(scratch.Write("experiment.yaml", $"seeds: 1\n{text}"));

    private Experiment ReadFile(string path) =>
        Yaml.Read(path, root => ExperimentFile.Read(root, new() { Warn = warnings.Add }));
}
