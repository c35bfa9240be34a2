using System.Text;

namespace Ica.Tests.Cli;

/// <summary>Mutation fuzzing of the bid files' readers. ICA_FUZZ_CASES makes a longer run.</summary>
public class DamagedFileTests
{
    private const int MostEdits = 4;
    private const int MostBytesRemoved = 3;
    private const int EditsPerRandomByte = 6;

    private const string TableWithQuotes = "bidder;bundle;value\na;\"\"\"x y\"\":1 z\";1.234,5 €\n";

    private static readonly string[] Samples =
    [
        SampleBids.Table,
        SampleBids.Cats,
        BenchmarkFileTests.PriceThenGoods,
        BenchmarkFileTests.ShortCats,
        SampleBids.Sats,
        TableWithQuotes,
        SampleBids.SavedProblem,
    ];

    /// <summary>Text that means something to at least one of the readers.</summary>
    private static readonly string[] Insertions =
    [
        "\"",
        ",",
        ";",
        ":",
        "\n",
        "#",
        "-",
        " ",
        "99999999999",
        "1e999",
        "[",
        "]",
        "{}",
        "null",
        "\\ud800",
        "\uFFFF",
        "é",
        "=",
        "0",
        ".",
        "e",
        "\t",
        "goods 1\n",
    ];

    [Fact]
    public void A_damaged_file_is_read_or_refused_but_never_crashes_a_parser()
    {
        var cases = int.Parse(Environment.GetEnvironmentVariable("ICA_FUZZ_CASES") ?? "4000");

        Verify.ForAll(cases, IsReadOrRefused);
    }

    private static void IsReadOrRefused(Rng rng)
    {
        var bytes = Damage(Samples[rng.Below(Samples.Length)], rng);

        var error = Record.Exception(() => Ica.Solver.Problems.Market.Read(SampleBids.Read(bytes)));

        Assert.True(error is null or InputException, $"{Encoding.UTF8.GetString(bytes)}\n{error}");
    }

    private static byte[] Damage(string sample, Rng rng)
    {
        var bytes = Encoding.UTF8.GetBytes(sample).ToList();
        var edits = 1 + rng.Below(MostEdits);
        for (var edit = 0; edit < edits; edit++)
        {
            var offset = rng.Below(bytes.Count);
            var removed = Math.Min(rng.Below(MostBytesRemoved + 1), bytes.Count - offset - 1);
            bytes.RemoveRange(offset, removed);
            bytes.InsertRange(offset, RandomInsertion(rng));
        }

        return [.. bytes];
    }

    private static byte[] RandomInsertion(Rng rng)
    {
        if (rng.Below(EditsPerRandomByte) == 0)
            return [(byte)rng.Below(byte.MaxValue + 1)];

        return Encoding.UTF8.GetBytes(Insertions[rng.Below(Insertions.Length)]);
    }
}
