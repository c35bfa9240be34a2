using Grpc.Core;
using Ica.Hosting;

namespace Ica.Cli;

/// <summary>What the user is told of a command that failed.</summary>
internal sealed record Failure(int ExitCode, string Message)
{
    public static bool WantsStackTraces => Environment.GetEnvironmentVariable("ICA_DEBUG") == "1";

    public static Failure Of(Exception error) =>
        error switch
        {
            InputException => BadInput(error.Message),
            FileNotFoundException or DirectoryNotFoundException => BadInput(error.Message),
            UnauthorizedAccessException => BadInput(error.Message),
            OperationCanceledException or RpcException { StatusCode: StatusCode.Cancelled } => Other("interrupted"),
            RpcException call => OfCall(call.Status),
            FailureException or IOException => Other(error.Message),
            _ => Other(WantsStackTraces ? error.ToString() : Errors.CauseOf(error)),
        };

    private static Failure OfCall(Status status)
    {
        if (BlamesInput(status.StatusCode))
            return BadInput(status.Detail);

        if (status.DebugException is { } cause)
            return Other($"cannot reach the server: {cause.GetBaseException().Message}");

        return Other(status.Detail);
    }

    private static bool BlamesInput(StatusCode code) =>
        code
            is StatusCode.InvalidArgument
                or StatusCode.NotFound
                or StatusCode.AlreadyExists
                or StatusCode.FailedPrecondition;

    private static Failure BadInput(string message) => new(ExitCode: 2, message);

    private static Failure Other(string message) => new(ExitCode: 1, message);
}

/// <summary>A failure that is not the input's fault, with a message that says enough.</summary>
internal sealed class FailureException(string message) : Exception(message);
