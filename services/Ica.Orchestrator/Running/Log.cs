using Grpc.Core;
using Microsoft.Extensions.Logging;

namespace Ica.Orchestrator.Running;

/// <summary>No message here may hold a bundle or an amount.</summary>
internal static partial class Log
{
    [LoggerMessage(LogLevel.Information, "Opening round {Round}")]
    public static partial void Opening(this ILogger logger, int round);

    [LoggerMessage(LogLevel.Information, "Finishing after {Rounds} rounds")]
    public static partial void Finished(this ILogger logger, int rounds);

    [LoggerMessage(LogLevel.Warning, "Waiting: {Reason}")]
    public static partial void Waiting(this ILogger logger, string reason);

    [LoggerMessage(LogLevel.Error, "The next step failed (status {Status})")]
    public static partial void StepFailed(this ILogger logger, Exception? error, StatusCode? status);

    [LoggerMessage(LogLevel.Warning, "The database failed: {Reason}")]
    public static partial void StoreFailed(this ILogger logger, string reason);

    [LoggerMessage(LogLevel.Error, "Auction {AuctionId}: {Warning}")]
    public static partial void HistoryDamaged(this ILogger logger, string auctionId, string warning);
}
