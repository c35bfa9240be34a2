namespace Ica.Orchestrator.Rules.Schedules;

/// <summary>Days of the week as people type them, such as "Mon-Fri" or "Sunday to Thursday".</summary>
internal static class TypedDays
{
    private const string Field = "days";
    private const int DaysPerWeek = 7;
    private const int LettersOfShortName = 3;

    /// <summary>At least one day, with Monday first.</summary>
    public static DayOfWeek[] Read(IReadOnlyList<string> texts)
    {
        var named = TypedRanges.Read(texts, TypedRanges.AnyDash(), Field).SelectMany(DaysOf).ToHashSet();
        Require.That(named.Count > 0, Field, "must name at least one day, such as Mon-Fri");
        return [.. Through(DayOfWeek.Monday, DayOfWeek.Sunday).Where(named.Contains)];
    }

    public static string ShortName(DayOfWeek day) => day.ToString()[..LettersOfShortName];

    private static IEnumerable<DayOfWeek> DaysOf(TypedRange range) =>
        range.Text.ToLowerInvariant() switch
        {
            "weekdays" => Through(DayOfWeek.Monday, DayOfWeek.Friday),
            "all" or "daily" or "every day" => Through(DayOfWeek.Monday, DayOfWeek.Sunday),
            _ => Through(DayNamed(range.First), DayNamed(range.Last)),
        };

    /// <summary>A range may run over the weekend, as Sat-Wed does.</summary>
    private static IEnumerable<DayOfWeek> Through(DayOfWeek first, DayOfWeek last)
    {
        var count = (last - first + DaysPerWeek) % DaysPerWeek + 1;
        return Enumerable.Range((int)first, count).Select(day => (DayOfWeek)(day % DaysPerWeek));
    }

    /// <summary>Any start of a name will do, if only one day has it.</summary>
    private static DayOfWeek DayNamed(string text)
    {
        var start = text.TrimEnd('.');
        var days = Enum.GetValues<DayOfWeek>();
        if (Array.FindAll(days, day => $"{day}".StartsWith(start, StringComparison.OrdinalIgnoreCase)) is [var only])
            return only;

        throw new InputException(Field, $"{Require.Quote(text)} is not a day; write days as Mon-Fri or Mon, Wed, Fri");
    }
}
