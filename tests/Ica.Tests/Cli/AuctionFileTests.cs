using Ica.Files;

namespace Ica.Tests.Cli;

public sealed class AuctionFileTests : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly List<string> warnings = [];

    [Theory]
    [InlineData("Ann, Bob", "Ann|Bob")]
    [InlineData("Ann;Bob;", "Ann|Bob")]
    [InlineData("Acme, Inc., Bob", "Acme, Inc.|Bob")]
    [InlineData("|\n  Ann\n  Lee, Bob", "Ann|Lee, Bob")]
    [InlineData("['Lee, Ann', Bob]", "Lee, Ann|Bob")]
    [InlineData("[“Ann”, ‘Bob’]", "Ann|Bob")]
    [InlineData("[No, 007, 1e3, 12:30, 2026-01-02, 'Null']", "No|007|1e3|12:30|2026-01-02|Null")]
    [InlineData("\n\t- name: Ann\n\t\ttype: big\n\t-\tBob", "Ann|Bob")]
    public void Names_are_read_as_they_are_meant(string typed, string names)
    {
        var spec = Read($"goods: A, B\nbidders: {typed}\n");

        Assert.Equal(names.Split('|'), spec.Bidders.Select(bidder => bidder.Name));
        Assert.Equal(["A", "B"], spec.Catalogue.Goods.Select(good => good.Name));
        Assert.Empty(warnings);
    }

    [Fact]
    public void A_good_with_a_comma_in_its_name_is_not_taken_for_a_list()
    {
        var spec = Read("goods: [A, B, 'A, B']\nlimits:\n- goods: A, B\n- goods: B, A\n");

        Assert.Equal(["A, B"], spec.Limits[0].Goods);
        Assert.Equal(["B", "A"], spec.Limits[1].Goods);
    }

    [Theory]
    [InlineData("1,200,000", "250,000", 1_200_000, 250_000)]
    [InlineData("1.200.000", "250.000", 1_200_000, 250_000)]
    [InlineData("$1,200.50", "$3", 1200.5, 3)]
    [InlineData("1 200,50 €", "0", 1200.5, 0)]
    [InlineData("1_200", "1e3", 1200, 1000)]
    [InlineData("1.125", "2.5", 1.125, 2.5)]
    public void Reserve_prices_are_read_like_a_column_of_a_table(string first, string second, double a, double b)
    {
        var spec = Read($"goods:\n- name: A\n  reserve_price: {first}\n- name: B\n  Reserve price: {second}\n");

        Assert.Equal([a, b], spec.Catalogue.Goods.Select(good => good.ReservePrice));
        Assert.Empty(warnings);
    }

    [Theory]
    [InlineData("1h30", 5400)]
    [InlineData("1m30", 90)]
    [InlineData("1,5 hrs", 5400)]
    [InlineData("1 day, 2 hours and 5 mins", 93_900)]
    [InlineData("01:30:00", 5400)]
    [InlineData("1 week", 604_800)]
    [InlineData("3600", 3600)]
    public void A_round_length_is_read_and_shown(string typed, int seconds)
    {
        var length = Read($"round_length: {typed}").RoundLength.ToTimeSpan();

        Assert.Equal(seconds, length.TotalSeconds);
        Assert.Equal(length, DurationText.Parse(DurationText.Format(length)));
    }

    [Theory]
    [InlineData("0.01")]
    [InlineData("0,01")]
    [InlineData("1 %")]
    public void A_share_may_have_a_comma_or_be_a_percentage(string typed) =>
        Assert.Equal(0.01, Read($"target_gap: {typed}").TargetGap);

    [Theory]
    [InlineData("round_length: 30", "needs a unit: write 30s, 30m, 30h or 30d")]
    [InlineData("round_length: 1:30", "is not a duration")]
    [InlineData("bidders:\n  Ann\n  Bob", "start each entry with a dash")]
    [InlineData("bidders: [Ann, Null]", "bidders[1]: is empty")]
    [InlineData("bidders:\n  - Ann\n\t- Bob", "line 3: is indented with a tab")]
    [InlineData("goods: North South", "list goods as [North, South]")]
    [InlineData("name: a\nqueries:5\nrounds: 3", "Line 2 needs a space after its colon")]
    [InlineData("goods: [{name: A, reserve_price: 1,200,000}]", "put that value in quotes")]
    [InlineData("goods:\n- {name: A, reserve_price: $5}\n- {name: B, reserve_price: €5}", "another currency")]
    [InlineData("queries: 5\nqueries: 6", "line 2: 'queries' is already set in line 1")]
    [InlineData("payments: vcg\npayment_rule: vcg-nearest", "is already set in line 1")]
    [InlineData("epochs: 5\nlearner_settings: {epochs: 6}", "is already set in line 1")]
    [InlineData("goods: [A]\ncatalogue: {goods: [B]}", "is already set in line 1")]
    [InlineData("goods: [{name: A, reserve_price: 1, reservePrice: 2}]", "is already set")]
    [InlineData("goods:\n- &lot {name: A}\n- {<<: *lto, name: B}", "line 3: '*lto' names no anchor")]
    [InlineData("name: &a x\ngoods: &a [*a]", "names no anchor")]
    [InlineData("goods: [{<<: A}]", "can only merge keys and values")]
    public void What_is_ambiguous_or_wrong_is_refused_with_a_remedy(string text, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Read(text)).Message);

    [Theory]
    [InlineData("round_length: 3600", "is read as seconds")]
    [InlineData("goods: [{name: A, reserve_price: 250.000}]", "'250.000' is read as 250; write 250000")]
    [InlineData("bidders: Ann and Bob", "is read as the only bidder")]
    [InlineData("bidders: [Acme, Inc., Bob]", "'Inc.' is read as a bidder")]
    [InlineData("goods:\n- Lot #1\n- Pier", "line 2: 'Lot #1' is read as 'Lot'")]
    [InlineData("goods:\n- !Kung Bay\n- Pier", "'!Kung Bay' is read as 'Bay'")]
    [InlineData("bidders:\n- Ann\n  - Bob\n- Cy", "'Ann - Bob' is read as one entry")]
    [InlineData("goods: [{name: A, labels: {zone: north, east}}]", "'east' is read as an empty label")]
    [InlineData("limits: [{goods: [A]}]", "limits[0]: lets no bidder win")]
    public void What_is_valid_but_doubtful_gets_a_warning(string text, string message)
    {
        Read(text);

        Assert.Contains(message, Assert.Single(warnings));
    }

    [Fact]
    public void Own_keys_win_over_merged_ones_and_earlier_merges_over_later()
    {
        const string Text = """
            goods:
              - &two {name: A, units: 2}
              - &dear {name: B, units: 3, reserve_price: 9}
              - &both {name: C, <<: [*two, *dear]}
              - {<<: *both, name: D, reservePrice: 1}
              - {<<: *dear, <<: *two, name: E}
            """;

        var goods = Read(Text).Catalogue.Goods.Select(good => $"{good.Name} {good.Units} {good.ReservePrice}");

        Assert.Equal(["A 2 0", "B 3 9", "C 2 9", "D 2 1", "E 3 9"], goods);
    }

    [Fact]
    public void The_most_goods_can_share_the_most_labels()
    {
        var labels = string.Join(", ", Enumerable.Range(0, Limits.LabelsAndNumbersPerGood).Select(k => $"k{k}: v"));
        var copies = Enumerable.Range(1, Limits.Goods - 1).Select(good => $"- {{<<: *lot, name: G{good}}}\n");

        var spec = Read($"goods:\n- &lot {{name: G0, labels: {{{labels}}}}}\n{string.Concat(copies)}");

        Assert.Equal(
            Limits.Goods * Limits.LabelsAndNumbersPerGood,
            spec.Catalogue.Goods.Sum(good => good.Labels.Count)
        );
    }

    [Theory]
    [InlineData("[*a, *a, *a, *a, *a, *a, *a, *a]", "values repeated by aliases")]
    [InlineData("{<<: [*a, *a, *a, *a, *a, *a, *a, *a]}", "values repeated by aliases")]
    [InlineData("[[*a]]", "is nested too deeply")]
    public void Aliases_that_multiply_are_refused(string level, string message)
    {
        var levels = Enumerable.Range(1, 40).Select(k => $"k{k}: &a{k} {level.Replace("*a", $"*a{k - 1}")}\n");
        var text = $"k0: &a0 {{x: y}}\n{string.Concat(levels)}";

        Assert.Contains(message, Assert.Throws<InputException>(() => Read(text)).Message);
    }

    [Fact]
    public void Random_goods_come_back_from_every_layout()
    {
        string[] layouts =
        [
            "- {{name: {0}, units: {1}, reserve_price: '{2:N2}'}}\n",
            "  - name: {0}\r\n    units: {1}\r\n    reserve_price: ${2:N2}\r\n",
            "\t- Name: \"{0}\"\n\t\tUnits:\t{1}\n\t\tReserve price: {2:F2} EUR\n",
            "- <<: {{units: {1}, name: other}}\n  name: {0}\n  reservePrice: {2:F2}\n",
        ];

        Verify.ForAll(100, rng =>
        {
            var goods = Enumerable.Range(0, 1 + rng.Below(5)).Select(position => RandomGood(position, rng)).ToArray();
            var layout = layouts[rng.Below(layouts.Length)];
            var entries = goods.Select(good => string.Format(layout, good.Name, good.Units, good.ReservePrice));

            Assert.Equal(goods, Read($"goods:\n{string.Concat(entries)}").Catalogue.Goods);
        });
    }

    public void Dispose() => scratch.Dispose();

    private static V1.Good RandomGood(int position, Rng rng) =>
        new()
        {
            Name = $"00{position}",
            Units = 1 + rng.Below(Limits.UnitsPerGood),
            ReservePrice = rng.Below(1_000_000_000) / 100.0,
        };

    private V1.AuctionSpec Read(string text) =>
        AuctionFile.Read(scratch.Write("auction.yaml", text), new() { Warn = warnings.Add });
}
