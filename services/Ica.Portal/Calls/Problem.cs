using Grpc.Core;
using Ica.Files;
using Ica.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace Ica.Portal.Calls;

/// <summary>What a visitor is told of a request that failed.</summary>
internal sealed record Problem(int Status, string Title, string Message)
{
    public static Problem NotFound { get; } =
        new(StatusCodes.Status404NotFound, "Nothing is here", "Check the address. The sale may have been deleted.");

    private static Problem StaleForm { get; } =
        new(
            StatusCodes.Status400BadRequest,
            "The form was not taken",
            "It was out of date or too large, and nothing was changed. Go back, reload the page, and try again."
        );

    private static Problem Unreachable { get; } =
        new(
            StatusCodes.Status503ServiceUnavailable,
            "The server does not answer",
            "It may be restarting. Nothing that it has confirmed is lost. Reload this page in a moment."
        );

    private static Problem Fault { get; } =
        new(StatusCodes.Status500InternalServerError, "Something went wrong", "The server's log has the cause.");

    /// <summary>Whether the visitor's key or token is missing, wrong or no longer valid.</summary>
    public static bool NeedsSignIn(Exception? error) =>
        error is RpcException { StatusCode: StatusCode.Unauthenticated };

    /// <summary>Whether a form can show the failure beside what was typed, to be corrected or repeated.</summary>
    public static bool BelongsInForm(Exception error) => error is InputException or RpcException && !NeedsSignIn(error);

    public static Problem Of(Exception error) =>
        error switch
        {
            InputException => Refused(StatusCodes.Status400BadRequest, error.Message),
            RpcException call when Errors.IsTransient(call) => Unreachable,
            RpcException call => Of(call.Status),
            BadHttpRequestException or InvalidDataException => StaleForm,
            _ => Fault,
        };

    /// <summary>The problem of a request that has ended with an error's status and no page.</summary>
    public static Problem Of(HttpContext http)
    {
        var isBadForm = http.Response.StatusCode == StatusCodes.Status400BadRequest;
        return http.Features.Get<Problem>() ?? (isBadForm ? StaleForm : NotFound);
    }

    /// <summary>Turns an exception into a status, for which the problem page is then shown.</summary>
    public static async Task CatchAsync(HttpContext http, RequestDelegate next)
    {
        try
        {
            await next(http);
        }
        catch (Exception) when (http.RequestAborted.IsCancellationRequested)
        {
            // The visitor has left.
        }
        catch (Exception error) when (!http.Response.HasStarted)
        {
            var problem = Of(error);
            if (problem == Fault)
                http.RequestServices.GetRequiredService<ILogger<Problem>>().CallFailed(error, "A page");

            http.Features.Set(problem);
            http.Response.ContentType = null;
            http.Response.StatusCode = problem.Status;
        }
    }

    private static Problem Of(Status status) =>
        status.StatusCode switch
        {
            StatusCode.NotFound => Refused(StatusCodes.Status404NotFound, status.Detail) with
            {
                Title = NotFound.Title,
            },
            StatusCode.InvalidArgument => Refused(StatusCodes.Status400BadRequest, status.Detail),
            StatusCode.ResourceExhausted => Refused(StatusCodes.Status413PayloadTooLarge, status.Detail),
            StatusCode.Unauthenticated or StatusCode.PermissionDenied => Refused(
                StatusCodes.Status403Forbidden,
                status.Detail
            ),
            StatusCode.FailedPrecondition or StatusCode.AlreadyExists or StatusCode.Aborted => Refused(
                StatusCodes.Status409Conflict,
                status.Detail
            ),
            StatusCode.DeadlineExceeded or StatusCode.Cancelled => Unreachable,
            _ => Fault,
        };

    private static Problem Refused(int status, string reason) =>
        new(status, "That could not be done", $"{Wording.Title(reason.TrimEnd('.'))}.");
}
