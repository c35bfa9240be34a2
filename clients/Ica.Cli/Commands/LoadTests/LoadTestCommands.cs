using System.CommandLine;

namespace Ica.Cli.Commands.LoadTests;

internal static class LoadTestCommands
{
    public static Command Build(Terminal terminal) =>
        new("loadtest", "Measure what a tier takes, with real auction problems.")
        {
            new LoadTierCommand(terminal, "solver"),
            new LoadTierCommand(terminal, "trainer"),
        };
}
