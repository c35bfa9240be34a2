using System.Collections.Concurrent;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace Ica.Tests.Requests;

/// <summary>What a server logs as an error. This shows faults that come after a reply, too.</summary>
internal sealed class LoggedErrors : ILoggerProvider, ILogger
{
    private readonly ConcurrentQueue<string> entries = new();

    public LoggedErrors(TestServer server) =>
        server.Host.Services.GetRequiredService<ILoggerFactory>().AddProvider(this);

    /// <summary>The entries since the last call.</summary>
    public IEnumerable<string> Take()
    {
        while (entries.TryDequeue(out var entry))
            yield return entry;
    }

    public void Log<TState>(
        LogLevel logLevel,
        EventId eventId,
        TState state,
        Exception exception,
        Func<TState, Exception, string> formatter
    )
    {
        if (IsEnabled(logLevel))
            entries.Enqueue($"{formatter(state, exception)} {exception}");
    }

    public bool IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Error;

    public IDisposable BeginScope<TState>(TState state) => null;

    public ILogger CreateLogger(string categoryName) => this;

    public void Dispose() { }
}
