namespace Ica.Cli;

/// <summary>Shows a settlement's progress: live on a terminal, and now and then in a log.</summary>
internal sealed class SettlementLine(Terminal terminal, Func<V1.SettlementProgress, string> describe)
{
    private const double QuietSeconds = 1;
    private const double SecondsBetweenLogLines = 5;

    private V1.SettlementProgress? shown;

    public void Show(V1.SettlementProgress progress)
    {
        var isDue = progress.Step != shown?.Step || progress.Seconds >= shown.Seconds + SecondsBetweenLogLines;
        if (progress.Seconds < QuietSeconds || !(isDue || terminal.IsInteractive))
            return;

        terminal.Progress(describe(progress));
        shown = progress;
    }
}
