namespace Ica.Tests.Support;

/// <summary>Names for loopback addresses, which only the processes that get these variables see.</summary>
internal sealed class Hosts(Scratch scratch)
{
    private readonly string library = Repository.Tool(
        "libnss_wrapper.so",
        "/usr/lib/x86_64-linux-gnu",
        "/usr/lib/aarch64-linux-gnu",
        "/usr/lib64"
    );

    public string[] Variables => [$"LD_PRELOAD={library}", $"NSS_WRAPPER_HOSTS={scratch["hosts"]}"];

    public Hosts Add(string name, string address)
    {
        File.AppendAllText(scratch["hosts"], $"{address} {name}\n");
        return this;
    }
}
