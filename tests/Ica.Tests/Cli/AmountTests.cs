using System.Globalization;
using Ica.Files;

namespace Ica.Tests.Cli;

public class AmountTests
{
    private static readonly string[] Cultures = ["en-US", "de-DE", "fr-FR", "de-CH", "hi-IN", "sv-SE", "pt-BR"];

    /// <summary>With groups of digits, without them, and with a currency.</summary>
    private static readonly string[] NumberFormats = ["N", "F", "C"];

    [Theory]
    [InlineData("1,234.50", 1234.5)]
    [InlineData("1.234,50 €", 1234.5)]
    [InlineData("$1,234,567", 1234567)]
    [InlineData("1 234,5", 1234.5)]
    [InlineData("CHF 1'234.50", 1234.5)]
    [InlineData("12,34,567.5", 1234567.5)]
    [InlineData("0,125", 0.125)]
    [InlineData("1234.567", 1234.567)]
    [InlineData("1.234E+3", 1234)]
    [InlineData("12,-", 12)]
    [InlineData("+.5", 0.5)]
    [InlineData("1'000", 1000)]
    [InlineData("1 234,50 €", 1234.5)]
    [InlineData("£125,000", 125000)]
    [InlineData("125,000 usd", 125000)]
    [InlineData("€125,000", 125000)]
    [InlineData("125.000 €", 125000)]
    [InlineData("R$ 1.500", 1500)]
    [InlineData("Rs. 1,500", 1500)]
    public void An_amount_that_speaks_for_itself_is_read(string text, double value) =>
        Assert.Equal(value, Read(text)[0]);

    [Theory]
    [InlineData("could be 1.234 or 1234", "1.234")]
    [InlineData("could be 1234 or 1.234", "1,234", "70")]
    [InlineData("could be 1.234 or 1234", "$1.234")]
    [InlineData("could be 1859 or 1.859", "1,859 €")]
    [InlineData("could be 90.5 or 90500", "£125,000", "90.500")]
    [InlineData("has a decimal comma, but '1.5' says point", "1.5", "2,5")]
    [InlineData("another currency", "$5", "6 €")]
    [InlineData("is negative", "-5")]
    [InlineData("is not a number", "(5)")]
    [InlineData("is not a number", "5%")]
    [InlineData("is not a number", "5k")]
    [InlineData("is not a number", "5 M€")]
    [InlineData("is not a number", "M€ 5")]
    [InlineData("is not a number", "1,23,4")]
    [InlineData("is not a number", "12 34")]
    [InlineData("is not a number", "NaN")]
    [InlineData("above the limit", "1e400")]
    public void Anything_doubtful_is_refused(string message, params string[] column)
    {
        var error = Assert.Throws<InputException>(() => Read(column));

        Assert.Contains(message, error.Message);
    }

    [Fact]
    public void One_clear_amount_settles_its_column()
    {
        Assert.Equal([1234, 2.5], Read("1.234", "2,5"));
        Assert.Equal([1.234, 2.5], Read("1.234", "2.5"));
    }

    [Fact]
    public void A_currency_speaks_for_its_column_unless_an_amount_shows_the_mark()
    {
        Assert.Equal([90000, 125000], Read("90,000", "£125,000"));
        Assert.Equal([1.25, 2.5], Read("$1,250", "$2,5"));
    }

    [Theory]
    [InlineData("999999999999999.99", true)]
    [InlineData("0.1000000000000000001", true)]
    [InlineData("1e-400", true)]
    [InlineData("0.30000000000000004", false)]
    [InlineData("1,000,000.500000000000000000", false)]
    [InlineData("0.00", false)]
    public void Digits_that_a_double_loses_get_a_warning(string text, bool isRounded)
    {
        var warnings = new List<string>();

        Read(new Dialect { Warn = warnings.Add }, text);

        Assert.Equal(isRounded, warnings.Any(warning => warning.Contains("more digits")));
    }

    [Fact]
    public void No_locale_is_ever_misread() => Verify.ForAll(cases: 2000, IsReadRightOrCalledAmbiguous);

    private static void IsReadRightOrCalledAmbiguous(Rng rng)
    {
        const int MostDecimals = 3;
        const int MostRows = 3;
        var culture = CultureInfo.GetCultureInfo(Cultures[rng.Below(Cultures.Length)]);
        var format = NumberFormats[rng.Below(NumberFormats.Length)];
        var decimals = rng.Below(MostDecimals + 1);
        var rows = 1 + rng.Below(MostRows);
        double[] values = [.. Enumerable.Range(0, rows).Select(_ => RandomAmount(rng, decimals))];
        string[] column = [.. values.Select(value => TableFile.Tidy(value.ToString($"{format}{decimals}", culture)))];

        try
        {
            Assert.Equal(values.Select(value => (double?)value), Read(column));
        }
        catch (InputException e)
        {
            Assert.Contains("could be", e.Message);
        }
    }

    private static double RandomAmount(Rng rng, int decimals)
    {
        const int MostDigits = 9;
        var exponent = rng.Uniform(-1, MostDigits);
        return Math.Round(Math.Pow(10, exponent), decimals);
    }

    private static double?[] Read(params string[] column) => Read(new Dialect(), column);

    private static double?[] Read(Dialect dialect, params string[] column)
    {
        Cell[] cells = [.. column.Select(text => new Cell(text))];
        return Amounts.Read(cells, dialect, signed: false, (_, reason) => new InputException("", reason));
    }
}
