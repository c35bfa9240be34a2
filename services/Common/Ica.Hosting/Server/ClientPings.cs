namespace Ica.Hosting;

/// <summary>
/// When a server pings a silent client, and how long it then waits before it ends the client's calls.
/// </summary>
internal sealed record ClientPings(TimeSpan Delay, TimeSpan Patience)
{
    /// <summary>A frozen caller's jobs stop before its lease runs out and another replica sends them again.</summary>
    public static ClientPings ForJobs { get; } = new(TimeSpan.FromSeconds(3), TimeSpan.FromSeconds(7));

    /// <summary>
    /// A bidder's program may block for a whole round, and its open stream costs little. So only the network ends the
    /// connection, when it cannot deliver the ping.
    /// </summary>
    public static ClientPings ForBidders { get; } = new(TimeSpan.FromSeconds(30), Timeout.InfiniteTimeSpan);
}
