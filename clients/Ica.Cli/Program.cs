using System.Globalization;
using System.Text;
using Ica.Cli;

CultureInfo.DefaultThreadCurrentCulture = CultureInfo.DefaultThreadCurrentUICulture = CultureInfo.InvariantCulture;
Console.OutputEncoding = new UTF8Encoding(false);
return await CommandLine.RunAsync(
    args,
    new Terminal(Console.In, Console.Out, Console.Error, !Console.IsOutputRedirected && !Console.IsErrorRedirected)
);

// Left undeclared, ASP.NET Core would make it public.
internal sealed partial class Program;
