using Microsoft.AspNetCore.Builder;

namespace Ica.Hosting;

/// <summary>What an endpoint tells the <see cref="Gate"/>.</summary>
internal static class Access
{
    /// <summary>Names the role that may call. An endpoint that names none is closed.</summary>
    /// <param name="needsCore">Whether every call is a job for <see cref="Workers"/>.</param>
    public static void For(this IEndpointConventionBuilder endpoint, Role role, bool needsCore = false) =>
        endpoint.WithMetadata(new Admission(role, needsCore));

    internal sealed record Admission(Role Role, bool NeedsCore);
}
