using Ica.Fuzz;
using SharpFuzz;

// run.sh starts this under AFL++. Started by hand, it reads one input from standard input, to replay a finding.
if (args is not [var name] || !Readers.ByName.TryGetValue(name, out var reader))
{
    Console.Error.WriteLine($"Name a reader: {string.Join(", ", Readers.ByName.Keys)}.");
    return 2;
}

Fuzzer.Run(ReadOrRefuse);
return 0;

void ReadOrRefuse(Stream input)
{
    using var copy = new MemoryStream();
    input.CopyTo(copy);
    try
    {
        reader(copy.ToArray());
    }
    catch (InputException)
    {
        // A refusal is a right answer to bad input. Any other exception is a finding.
    }
}
