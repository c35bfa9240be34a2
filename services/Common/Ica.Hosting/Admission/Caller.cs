namespace Ica.Hosting;

internal enum Role
{
    Anyone,

    /// <summary>The orchestrator and the operator, who hold the service key.</summary>
    Service,
    Auctioneer,
    Bidder,

    /// <summary>Reads what an auctioneer reads.</summary>
    Observer,
}

/// <summary>Who is calling. <paramref name="Id"/> tells callers apart for rate limits.</summary>
internal record Caller(Role Role, string Id)
{
    /// <summary>What records call it.</summary>
    public string Name { get; init; } = Id;

    /// <summary>The subject of its JWT, if it has one.</summary>
    public string Subject { get; init; } = "";

    /// <summary>The organisation whose auctions alone it sees. Null if it is not confined to one.</summary>
    public string? Organisation { get; init; }
}

/// <summary>Recognises one kind of bearer token.</summary>
internal interface IAuthenticator
{
    /// <summary>Null if the token is of another kind, or not valid.</summary>
    /// <exception cref="Grpc.Core.RpcException">The token cannot be checked now.</exception>
    Task<Caller?> AuthenticateAsync(string token, CancellationToken cancel);
}
