using Ica.Hosting;
using Microsoft.AspNetCore.Http;

namespace Ica.Orchestrator.Rules.Access;

/// <summary>Tells whose call is being served, so that no command has to pass it along.</summary>
internal sealed class CurrentCaller(IHttpContextAccessor requests)
{
    /// <summary>Null in work that the server does by itself.</summary>
    public Caller? Find() => requests.HttpContext?.Features.Get<Caller>();

    public Caller Get() => Find() ?? throw new InvalidOperationException("No call is being served.");
}
