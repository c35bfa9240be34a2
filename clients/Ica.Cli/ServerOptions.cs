using Ica.Hosting;

namespace Ica.Cli;

/// <summary>The options that name a server.</summary>
internal sealed class ServerOptions
{
    private readonly string keyVariable;
    private readonly Func<string?> server;
    private readonly Func<string?> key;
    private readonly Func<string?> authority;

    /// <param name="whenAbsent">What the help says happens without --server.</param>
    /// <param name="secret">What the command calls its credential: an auctioneer's key, or a bidder's token.</param>
    public ServerOptions(LeafCommand command, string whenAbsent, string secret = "key")
    {
        var placeholder = secret.ToUpperInvariant();
        keyVariable = $"ICA_{placeholder}";

        server = command.Option<string>("--server", $"The server's address. {whenAbsent}", "URL");
        key = command.Option<string>(
            $"--{secret}",
            $"The {secret} to send to the server. Default: {keyVariable}.",
            placeholder
        );
        authority = command.Option<string>(
            "--tls-authority",
            "A PEM file of authorities to trust for https. Default: ICA_TLS_AUTHORITY, else the system's.",
            "FILE"
        );
    }

    public string? Server => server();

    public string? Key => (key() ?? Environment.GetEnvironmentVariable(keyVariable))?.Trim();

    public string? Authority => authority() ?? Environment.GetEnvironmentVariable("ICA_TLS_AUTHORITY");

    public static ServerOptions OrLocal(LeafCommand command) =>
        new(command, "Without it, the services run in this process.");

    public static ServerOptions OrDefault(LeafCommand command, string secret = "key") =>
        new(command, $"Default: ICA_SERVER, else {Connection.DefaultServer}.", secret);

    public Connection Connect()
    {
        var address = Server ?? Environment.GetEnvironmentVariable("ICA_SERVER") ?? Connection.DefaultServer;
        return Connection.To(address, Key, Authority);
    }

    public async Task<Connection> ConnectOrHostAsync(string? saveProblems = null, IServiceModule? only = null) =>
        Server is null ? await Connection.LocalAsync(saveProblems, only) : Connect();
}
