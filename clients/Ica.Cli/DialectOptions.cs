using Ica.Files;

namespace Ica.Cli;

/// <summary>The options that say what a table cannot say about itself.</summary>
internal static class DialectOptions
{
    public static Func<Dialect> AddTo(LeafCommand command, Terminal terminal)
    {
        var mark = command.Choice<DecimalMark>(
            "--decimal",
            "The decimal mark, for a table whose amounts do not show it."
        );
        var encoding = command.Option<string>(
            "--encoding",
            "The code page of a file that is not Unicode. Default: windows-1252.",
            "NAME"
        );
        var columns = command.Option<string[]>(
            ColumnChoices.Flag,
            "Which column of a table holds what, as in value=Offer or ignore=Rank. May be repeated.",
            "ROLE=TITLE"
        );
        return () =>
            new Dialect(mark(), encoding())
            {
                Columns = new(columns() ?? []),
                Warn = doubt => terminal.Say($"warning: {doubt}"),
                Note = inference => terminal.Say($"note: {inference}"),
            };
    }
}
