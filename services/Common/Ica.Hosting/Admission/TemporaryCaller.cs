namespace Ica.Hosting;

/// <summary>A caller whose token can stop being valid while a call is open. See <see cref="StreamGuard"/>.</summary>
internal abstract record TemporaryCaller(Role Role, string Id) : Caller(Role, Id)
{
    /// <summary>Throws UNAUTHENTICATED, with the reason, if the token would no longer be admitted.</summary>
    public abstract Task RequireValidTokenAsync(CancellationToken cancel);
}
