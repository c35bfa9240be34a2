using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Console;

namespace Ica.Hosting;

/// <summary>A server's log: JSON lines on standard error.</summary>
internal static partial class Log
{
    public static void Configure(ILoggingBuilder logging, LogLevel level)
    {
        logging.AddJsonConsole(ConfigureFormat);
        logging.AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace);

        var libraryLevel = level > LogLevel.Warning ? level : LogLevel.Warning;
        logging.SetMinimumLevel(libraryLevel);
        logging.AddFilter("Ica", level);

        // Start-up errors reach the caller, and failing probes reach the prober.
        logging.AddFilter("Microsoft.Extensions", LogLevel.None);

        // Otherwise every request, refused ones too, pays for an activity and a scope.
        logging.AddFilter("Microsoft.AspNetCore.Hosting.Diagnostics", LogLevel.None);

        // It warns that the pages' keys are not themselves encrypted, and of each form that is out of date.
        logging.AddFilter("Microsoft.AspNetCore.DataProtection", LogLevel.None);
        logging.AddFilter("Microsoft.AspNetCore.Antiforgery", LogLevel.None);
        // Its messages repeat error details, which may quote a bid.
        logging.AddFilter("Grpc", LogLevel.None);
    }

    [LoggerMessage(LogLevel.Information, "Listening on {Address}")]
    public static partial void Listening(this ILogger logger, string address);

    [LoggerMessage(LogLevel.Error, "{Method} failed")]
    public static partial void CallFailed(this ILogger logger, Exception error, string method);

    private static void ConfigureFormat(JsonConsoleFormatterOptions format)
    {
        format.IncludeScopes = true;
        format.UseUtcTimestamp = true;
        format.TimestampFormat = "O";
    }
}
