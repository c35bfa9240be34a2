using Ica.Portal.Plots;

namespace Ica.Tests.Pages.Watching;

public class ValueAxisTests
{
    [Fact]
    public void An_axis_covers_any_amount_with_a_few_short_and_distinct_labels()
    {
        for (var highest = 0.0001; highest < Limits.Amount; highest *= 1.03)
        {
            var axis = ValueAxis.UpTo(highest, wholeNumbers: false);
            string[] labels = [.. axis.Ticks.Select(ValueAxis.Label)];

            Assert.InRange(axis.Top / highest, 0.999_999, 2);
            Assert.InRange(labels.Length, 3, 7);
            Assert.Distinct(labels);
            Assert.All(labels, label => Assert.InRange(label.Length, 1, 7));
        }
    }
}
