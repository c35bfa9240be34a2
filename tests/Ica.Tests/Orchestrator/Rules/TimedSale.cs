using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;
using Ica.Orchestrator;
using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Storage;
using Microsoft.Data.Sqlite;

namespace Ica.Tests.Orchestrator.Rules;

/// <summary>A live sale on a real server with a fake clock. Times are Zurich's, in a week of its winter.</summary>
internal sealed class TimedSale : IAsyncDisposable
{
    private readonly Scratch scratch = new();
    private readonly FakeClock clock = new(At("Fri 16:00"));

    public TestServer Server { get; private set; }

    public LiveSale Sale { get; private set; }

    public V1.AuctionService.AuctionServiceClient Auctions => Server.Client.Auctions;

    /// <summary>A time such as "Mon 9:30", in the week from Friday, 8 January 2027.</summary>
    public static DateTimeOffset At(string time)
    {
        string[] days = ["Fri", "Sat", "Sun", "Mon", "Tue", "Wed", "Thu"];
        var friday = DateTimeOffset.Parse("2027-01-08T00:00+01:00");
        var parts = time.Split(' ');
        return friday.AddDays(Array.IndexOf(days, parts[0])) + TimeSpan.Parse(parts[1]);
    }

    public static void AssertAt(string expected, Timestamp actual) =>
        Assert.Equal(At(expected), actual.ToDateTimeOffset());

    /// <summary>Rounds of two hours, from Monday to Friday between 9:00 and 17:30.</summary>
    public static V1.AuctionSpec Spec() =>
        new(LiveSale.Spec())
        {
            RoundLength = TimeSpan.FromHours(2).ToDuration(),
            Schedule = new() { TimeZone = "Europe/Zurich", Hours = { "9:00-17:30" } },
        };

    /// <summary>Creates the sale on Friday at 16:00.</summary>
    public static async Task<TimedSale> CreateAsync(V1.AuctionSpec spec)
    {
        var timed = new TimedSale();
        await timed.StartServerAsync(port: 0);
        timed.Sale = await LiveSale.CreateAsync(timed.Server.Client, timed.Server.Address, spec);
        return timed;
    }

    /// <summary>Moves the clock on with the server up all the while, and so with its heartbeat.</summary>
    public async Task RunUntilAsync(string time)
    {
        await using var database = new SqliteConnection($"Data Source={scratch["ica.db"]};Pooling=false");
        await database.OpenAsync();
        await using var beat = new SqliteCommand("UPDATE heartbeat SET seen_at = @time", database);
        beat.Parameters.AddWithValue("time", At(time).ToUnixTimeMilliseconds());
        await beat.ExecuteNonQueryAsync();
        clock.Set(At(time));
    }

    /// <summary>Stops the server, and starts another on its database at the given time.</summary>
    public async Task StayDownUntilAsync(string time)
    {
        var port = new Uri(Server.Address).Port;
        await Server.DisposeAsync();
        clock.Set(At(time));
        await StartServerAsync(port);
    }

    public async Task<V1.OpenRound> RoundWithDeadlineAsync(int bidder, string time)
    {
        var view = await Sale.ViewAsync(bidder, view => view.OpenRound?.Deadline.ToDateTimeOffset() >= At(time));
        AssertAt(time, view.OpenRound.Deadline);
        return view.OpenRound;
    }

    public Task<V1.BidderView> ViewAsync(int bidder) => Sale.ViewAsync(bidder, _ => true);

    public Task<Command> IcaAsync(string words) => Command.RunAsync(words, "--server", Server.Address);

    public async Task<List<V1.Event>> EventsAsync()
    {
        var page = await Auctions.ListEventsAsync(new() { AuctionId = Sale.Id });
        return [.. page.Events.Select(link => V1.Event.Parser.ParseFrom(link.Payload))];
    }

    /// <summary>What the audit finds if the history ends with the last such event, forged and chained anew.</summary>
    public async Task<string> FaultAfterForgingAsync(Predicate<V1.Event> isTarget, Action<V1.Event> forge)
    {
        var events = await EventsAsync();
        var target = events.FindLastIndex(isTarget);
        forge(events[target]);
        return await FaultOfAsync(events[..(target + 1)]);
    }

    public async Task AssertAuditsAsync() => Assert.Null(await FaultOfAsync(await EventsAsync()));

    public async ValueTask DisposeAsync()
    {
        await Sale.DisposeAsync();
        await Server.DisposeAsync();
        scratch.Dispose();
    }

    private async Task StartServerAsync(int port) =>
        Server = await TestServer.StartAsync(
            settings => settings with { Database = scratch["ica.db"], Port = port },
            clock
        );

    private async Task<string> FaultOfAsync(List<V1.Event> events)
    {
        var export = new V1.AuctionExport { Events = { events } };
        var history = History.None;
        foreach (var entry in events)
        {
            export.Chain.Add(history.Link(entry.ToByteString()));
            history = history.Apply(export.Chain[^1]);
        }

        var verdict = await Audit.CheckAsync(export, Server.Client.Channel, TimeSpan.Zero, default);
        return verdict.Fault;
    }
}
