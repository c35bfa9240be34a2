using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using System.Numerics;
using Ica.Files;

namespace Ica.Cli;

/// <summary>
/// Options that take a number. The library skips every comma, so that 0,5 would be 5, and its errors name .NET types.
/// </summary>
internal static class NumberOptions
{
    /// <summary>Any other option keeps the library's parser.</summary>
    public static void SetParser(Option option)
    {
        switch (option)
        {
            case Option<double?> fraction:
                fraction.CustomParser = result => ParseFraction(option.Name, result);
                break;
            case Option<int?> whole:
                whole.CustomParser = result => ParseWhole<int>(option.Name, result);
                break;
            case Option<long?> whole:
                whole.CustomParser = result => ParseWhole<long>(option.Name, result);
                break;
            case Option<long> whole:
                whole.CustomParser = result => ParseWhole<long>(option.Name, result);
                break;
        }
    }

    /// <summary>A sentence for each number whose comma could be either.</summary>
    public static IEnumerable<string> Doubts(ParseResult parsed)
    {
        var given = parsed.CommandResult.Children.OfType<OptionResult>();
        foreach (var result in given.Where(result => result.Option is Option<double?>))
        {
            var text = result.Tokens[0].Value;
            var written = WrittenAmount.Of(new Cell(text));
            if (text.Contains(',', StringComparison.Ordinal) && written.IsAmbiguous)
                yield return $"{result.Option.Name}: {text} is read as {written.WithPoint}, not as {written.WithComma}";
        }
    }

    /// <summary>A comma separates thousands where it can, and is the decimal mark elsewhere.</summary>
    private static double? ParseFraction(string name, ArgumentResult result)
    {
        var text = result.Tokens[0].Value;
        if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var plain))
            return plain;

        var written = WrittenAmount.Of(new Cell(text));
        if (written is { IsNumber: true, Currency: "" })
            return written.WithPoint ?? written.WithComma;

        result.AddError($"{name}: {Require.Quote(text)} is not a valid number.");
        return null;
    }

    private static T ParseWhole<T>(string name, ArgumentResult result)
        where T : struct, IBinaryInteger<T>
    {
        var text = result.Tokens[0].Value;
        if (!T.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out var number))
            result.AddError($"{name}: {Require.Quote(text)} is not a valid whole number.");

        return number;
    }
}
