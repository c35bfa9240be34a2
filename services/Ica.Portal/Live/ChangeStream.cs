using Grpc.Core;
using Microsoft.AspNetCore.Mvc;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Ica.Portal.Live;

/// <summary>How a page follows its auction. live.js does the browser's part.</summary>
/// <param name="Changes">The address of the page's <see cref="ChangeStream"/>.</param>
/// <param name="Version">When the stream names another, the page's elements with data-live are replaced.</param>
/// <param name="Stage">When this changes too, the whole page is loaded again.</param>
internal sealed record Following(string Changes, string Version, string Stage);

/// <summary>Server-sent events that name a page's current version. They carry nothing else.</summary>
/// <param name="versions">Gives the version now and after each change, and null as a heartbeat.</param>
internal sealed class ChangeStream(Func<CancellationToken, IAsyncEnumerable<string?>> versions) : IActionResult
{
    /// <summary>Often enough that a proxy does not take the stream for idle.</summary>
    public const int HeartbeatSeconds = 20;

    public async Task ExecuteResultAsync(ActionContext context)
    {
        var http = context.HttpContext;
        var stopping = http.RequestServices.GetRequiredService<IHostApplicationLifetime>().ApplicationStopping;
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(http.RequestAborted, stopping);

        http.Response.ContentType = "text/event-stream";
        http.Response.Headers["X-Accel-Buffering"] = "no";
        try
        {
            await foreach (var version in versions(stop.Token))
                await http.Response.WriteAsync(version is null ? ":\n\n" : $"data: {version}\n\n", stop.Token);

            await http.Response.WriteAsync("event: end\ndata:\n\n", stop.Token);
        }
        catch (Exception error) when (error is RpcException or OperationCanceledException)
        {
            // The browser opens the stream again, perhaps on another replica.
        }
    }
}
