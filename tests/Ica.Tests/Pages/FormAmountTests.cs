using CsCheck;
using Ica.Files;
using Ica.Portal.Rounds;

namespace Ica.Tests.Pages;

public class FormAmountTests
{
    [Fact]
    public void An_amount_that_the_form_fills_in_is_read_back_exactly()
    {
        var amounts = Gen.Select(Gen.Long[0, 999_999_999_999_999], Gen.Int[0, 15], Gen.Int[0, 6], Scaled);

        amounts.Sample(amount => AmountReading.Of(FormText.Amount(amount), Wording.Sale).Value == amount, iter: 2000);

        static double Scaled(long digits, int length, int decimals) =>
            digits % (long)Math.Pow(10, length) / Math.Pow(10, decimals);
    }

    [Theory]
    [InlineData("1,200", new[] { 1200, 1.2 })]
    [InlineData(" 1.234 ", new[] { 1.234, 1234 })]
    [InlineData("-1,200", new double[0])]
    [InlineData("1e99", new double[0])]
    public void Only_an_ambiguous_amount_is_asked_about(string typed, double[] meanings)
    {
        var reading = AmountReading.Of(typed, Wording.Sale);

        Assert.Null(reading.Value);
        Assert.NotNull(reading.Error);
        Assert.Equal(meanings, reading.Meanings);
    }
}
