using Ica.Hosting;

namespace Ica.Cli;

/// <summary>The options that name a server.</summary>
internal sealed class ServerOptions(LeafCommand command, string whenAbsent, string secret = "key")
{
    private readonly Func<string?> server = command.Option<string>(
        "--server",
        $"The server's address. {whenAbsent}",
        "URL"
    );
    private readonly Func<string?> key = command.Option<string>(
        $"--{secret}",
        $"The {secret} to send to the server. Default: ICA_{secret.ToUpperInvariant()}.",
        secret.ToUpperInvariant()
    );
    private readonly Func<string?> authority = command.Option<string>(
        "--tls-authority",
        "A PEM file of authorities to trust for https. Default: ICA_TLS_AUTHORITY, else the system's.",
        "FILE"
    );

    public string? Server => server();

    public string? Key => (key() ?? Environment.GetEnvironmentVariable($"ICA_{secret.ToUpperInvariant()}"))?.Trim();

    public string? Authority => authority() ?? Environment.GetEnvironmentVariable("ICA_TLS_AUTHORITY");

    public static ServerOptions OrLocal(LeafCommand command) =>
        new(command, "Without it, the services run in this process.");

    public static ServerOptions OrDefault(LeafCommand command, string secret = "key") =>
        new(command, $"Default: ICA_SERVER, else {Connection.DefaultServer}.", secret);

    public Connection Connect() =>
        Connection.To(
            Server ?? Environment.GetEnvironmentVariable("ICA_SERVER") ?? Connection.DefaultServer,
            Key,
            Authority
        );

    public async Task<Connection> ConnectOrHostAsync(string? saveProblems = null, IServiceModule? only = null) =>
        Server is null ? await Connection.LocalAsync(saveProblems, only) : Connect();
}
