using Grpc.Core;
using Ica.Portal.Calls;
using Microsoft.AspNetCore.Mvc.Filters;

namespace Ica.Portal.Pages.Shared;

/// <summary>A page that needs a token. A visitor without a valid one is sent to sign in.</summary>
internal abstract class SignedInPage : PortalPage
{
    protected abstract string SignInPath { get; }

    public override async Task OnPageHandlerExecutionAsync(
        PageHandlerExecutingContext context,
        PageHandlerExecutionDelegate next
    )
    {
        if (!await IsAdmittedAsync())
        {
            context.Result = Redirect(SignInPath);
            return;
        }

        var executed = await next();
        if (Problem.NeedsSignIn(executed.Exception))
        {
            executed.ExceptionHandled = true;
            executed.Result = Redirect(SignInPath);
        }
    }

    /// <summary>Asks the orchestrator for what every handler needs. False if the visitor has no token.</summary>
    protected abstract Task<bool> LoadAsync();

    private async Task<bool> IsAdmittedAsync()
    {
        try
        {
            return await LoadAsync();
        }
        catch (RpcException refusal) when (Problem.NeedsSignIn(refusal))
        {
            return false;
        }
    }
}
