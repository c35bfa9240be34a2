using Ica.Orchestrator.Auctions;

namespace Ica.Tests.Orchestrator;

public class CurrencyTests
{
    [Theory]
    [InlineData(0.01, 0.29, 0, 0.29)]
    [InlineData(0.01, 1.999, 0, 1.99)]
    [InlineData(0.01, 3.9999999999999, 1e-9, 4)]
    [InlineData(0.05, 9876543210123.47, 0, 9876543210123.45)]
    [InlineData(1000, 12_999, 0, 12_000)]
    public void Amounts_round_down_to_the_unit(double unit, double amount, double noise, double rounded) =>
        Assert.Equal(rounded, new Currency(unit).Round(amount, noise));
}
