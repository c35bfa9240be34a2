using System.Text;
using Grpc.Core;
using Ica.Contracts.Signatures;
using Ica.Hosting;

namespace Ica.Orchestrator.Rules.Signing;

/// <summary>The key that a server on SQLite makes for its first signed sale, and keeps beside the database.</summary>
internal sealed class OwnKeyFile(string dataFolder)
{
    public const string Name = "signing-key.pem";

    private readonly string path = Path.Combine(dataFolder, Name);
    private readonly Lock making = new();
    private PrivateKey[] known = [];

    /// <summary>Reads the file again for an unknown key, so that a restored one works at once.</summary>
    public PrivateKey? Find(PublicKey key)
    {
        return known.FirstOrDefault(IsSought) ?? Read().FirstOrDefault(IsSought);

        bool IsSought(PrivateKey candidate) => candidate.Public == key;
    }

    public PrivateKey ReadOrMake()
    {
        const string Unusable = $"spec.signed: the server cannot read its {Name}; its operator must restore the file";
        lock (making)
        {
            if (!File.Exists(path))
                Make();
        }

        return Read().FirstOrDefault() ?? throw Errors.Of(StatusCode.FailedPrecondition, Unusable);
    }

    /// <summary>A missing or damaged file gives no keys, since it must not stop a submission.</summary>
    private PrivateKey[] Read()
    {
        try
        {
            known = PrivateKey.ParseAll(File.ReadAllText(path), Name);
            return known;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or InputException)
        {
            return [];
        }
    }

    /// <summary>The file appears whole or not at all, and only its owner can ever read it.</summary>
    private void Make()
    {
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;

        var draftPath = $"{path}.{Guid.NewGuid():N}";
        using (var draft = new FileStream(draftPath, options))
        {
            draft.Write(Encoding.ASCII.GetBytes(PrivateKey.Draw()));
            draft.Flush(flushToDisk: true);
        }

        File.Move(draftPath, path, overwrite: false);
    }
}
