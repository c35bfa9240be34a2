namespace Ica.Tests.Support;

/// <summary>Names for loopback addresses, which only the processes that get these variables see.</summary>
internal sealed class Hosts(Scratch scratch)
{
    private readonly string file = scratch["hosts"];

    private readonly string library = Repository.Tool(
        "libnss_wrapper.so",
        "/usr/lib/x86_64-linux-gnu",
        "/usr/lib/aarch64-linux-gnu",
        "/usr/lib64"
    );

    public Dictionary<string, string> Variables => new() { ["LD_PRELOAD"] = library, ["NSS_WRAPPER_HOSTS"] = file };

    public void Add(string name, string address) => File.AppendAllText(file, $"{address} {name}\n");
}
