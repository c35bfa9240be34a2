using Ica.Files;
using Ica.Orchestrator.Rules.Schedules;
using YamlDotNet.RepresentationModel;

namespace Ica.Tests.Orchestrator.Rules;

public sealed class TypedScheduleTests
{
    private static readonly DateTimeOffset Now = DateTimeOffset.Parse("2026-12-20T12:00Z");

    [Theory]
    [InlineData("time_zone", "america/new york", "America/New_York")]
    [InlineData("days", "Monday to Wednesday", "Mon Tue Wed")]
    [InlineData("days", "sat–mon, Thurs. and Fri", "Mon Thu Fri Sat Sun")]
    [InlineData("days", "weekdays", "Mon Tue Wed Thu Fri")]
    [InlineData("hours", "9-17", "09:00-17:00")]
    [InlineData("hours", "1pm - 5:30 PM, 9am-12pm", "09:00-12:00 13:00-17:30")]
    [InlineData("hours", "8.30 to 16h45", "08:30-16:45")]
    [InlineData("hours", "0900-0000", "09:00-24:00")]
    [InlineData("holidays", "2026-12-31 to 2027-01-01, 24.12.2026", "2026-12-24 2026-12-31 2027-01-01")]
    [InlineData("holidays", "Dec 25, 2026, 1 January 2027,2027-01-02", "2026-12-25 2027-01-01 2027-01-02")]
    [InlineData("start", "2027-07-05", "2027-07-05T09:00:00+02:00")]
    [InlineData("start", "4 Jan 2027 at 2pm", "2027-01-04T14:00:00+01:00")]
    [InlineData("start", "2027-01-04T10:30", "2027-01-04T10:30:00+01:00")]
    [InlineData("start", "2027-01-04T10:30:00Z", "2027-01-04T10:30:00+00:00")]
    public void What_people_type_is_stored_in_one_form(string field, string typed, string expected)
    {
        var stored = Resolved(With(field, typed));

        var value = V1.Schedule.Descriptor.Fields[field].Accessor.GetValue(stored);
        Assert.Equal(expected, value is IEnumerable<string> list ? string.Join(' ', list) : value);
        Assert.Equal(stored, Resolved(stored));
    }

    [Theory]
    [InlineData("time_zone", " ", "is required")]
    [InlineData("time_zone", "Europe/Zuerich", "did you mean Europe/Zurich?")]
    [InlineData("time_zone", "New York", "did you mean America/New_York?")]
    [InlineData("time_zone", "UTC+1", "name an IANA zone")]
    [InlineData("time_zone", "EST", "no daylight saving")]
    [InlineData("days", "Mon-Fry", "'Fry' is not a day")]
    [InlineData("days", "T", "is not a day")]
    [InlineData("days", ",", "at least one day")]
    [InlineData("hours", "9-5", "does not end after it begins")]
    [InlineData("hours", "1-5pm", "two ways")]
    [InlineData("hours", "9:00", "not a range")]
    [InlineData("hours", "9-25", "not a range")]
    [InlineData("hours", "9-13, 12-17", "overlap")]
    [InlineData("holidays", "1/4/2027", "is not a date")]
    [InlineData("holidays", "2027-02-30", "is not a date")]
    [InlineData("holidays", "2027-01-04 to 2027-01-01", "ends before it begins")]
    [InlineData("holidays", "2027-01-04 to 2207-01-04", "exceed the limit")]
    [InlineData("start", "2027-03-28 2:30", "skip or repeat")]
    [InlineData("start", "2026-01-04 9:00", "has passed")]
    [InlineData("start", "2072-01-04", "more than a year away")]
    public void A_mistake_is_named_with_its_field(string field, string typed, string expected)
    {
        var error = Assert.Throws<InputException>(() => Resolved(With(field, typed)));

        Assert.Equal($"schedule.{field}", error.Field);
        Assert.Contains(expected, error.Reason);
    }

    internal static V1.Schedule Resolved(V1.Schedule typed)
    {
        var spec = new V1.AuctionSpec { Schedule = typed };
        ScheduleResolver.Resolve(spec, Now);
        return spec.Schedule;
    }

    private static V1.Schedule With(string field, string typed)
    {
        var schedule = new V1.Schedule { TimeZone = "Europe/Zurich" };
        MessageBinder.Set(schedule, field, new YamlScalarNode(typed));
        return schedule;
    }
}
