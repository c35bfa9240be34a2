using System.Globalization;
using System.Text;
using Ica.Cli;

CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
CultureInfo.DefaultThreadCurrentUICulture = CultureInfo.InvariantCulture;
Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);

var isInteractive = !Console.IsOutputRedirected && !Console.IsErrorRedirected;
var terminal = new Terminal(Console.In, Console.Out, Console.Error, isInteractive);
return await CommandLine.RunAsync(args, terminal);

// Left undeclared, ASP.NET Core would make it public.
internal sealed partial class Program;
