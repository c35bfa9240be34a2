using Fastenshtein;
using Google.Protobuf.WellKnownTypes;
using NodaTime;

namespace Ica.Orchestrator.Rules.Schedules;

/// <summary>The IANA time zones, from the database that NodaTime carries: an image may have none.</summary>
internal static class TimeZones
{
    private const string Field = "time_zone";
    private const string Advice = "name an IANA zone, such as Europe/Zurich or America/New_York";

    /// <summary>A suggestion differs from what was typed in at most one of so many letters.</summary>
    private const int LettersPerSlip = 3;

    /// <summary>The database has these, but without the daylight saving that most people mean by them.</summary>
    private static readonly string[] Misleading = ["EST", "MST"];

    private static IDateTimeZoneProvider Database => DateTimeZoneProviders.Tzdb;

    public static DateTimeZone Named(string name)
    {
        Require.That(!string.IsNullOrWhiteSpace(name), Field, $"is required; {Advice}");
        Require.Text(name, Field);

        var typed = Fold(name);
        if (Database.Ids.FirstOrDefault(known => Fold(known) == typed) is not { } id)
            throw new InputException(Field, $"{Require.Quote(name)} is not a time zone; {RemedyFor(typed)}");

        Require.That(!Misleading.Contains(id), Field, $"{id} has no daylight saving; {Advice}");
        return Database[id];
    }

    public static IEnumerable<V1.UtcOffset> Offsets(DateTimeZone zone, DateTimeOffset from, DateTimeOffset until)
    {
        var first = Instant.FromDateTimeOffset(from);
        foreach (var interval in zone.GetZoneIntervals(first, Instant.FromDateTimeOffset(until)))
        {
            var start = interval.Contains(first) ? first : interval.Start;
            yield return new V1.UtcOffset
            {
                StartTime = start.ToDateTimeOffset().ToTimestamp(),
                Seconds = interval.WallOffset.Seconds,
            };
        }
    }

    /// <summary>Cities are compared, so that a wrong or missing continent does not matter.</summary>
    private static string RemedyFor(string typed)
    {
        var city = CityOf(typed);
        var places = Database.Ids.Where(id => id.Contains('/') && !id.StartsWith("Etc/", StringComparison.Ordinal));
        var nearest = places.MinBy(id => (SlipsInCity(id), Levenshtein.Distance(typed, Fold(id))))!;
        return SlipsInCity(nearest) * LettersPerSlip <= city.Length ? $"did you mean {nearest}?" : Advice;

        int SlipsInCity(string id) => Levenshtein.Distance(city, CityOf(Fold(id)));
    }

    private static string CityOf(string id) => id.Split('/')[^1];

    private static string Fold(string name) => name.Trim().Replace(' ', '_').ToLowerInvariant();
}
