using System.Globalization;

CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
return await Ica.Hosting.ServiceHost.RunAsync(args, new Ica.Portal.PortalModule { IsAlone = true });

// Left undeclared, ASP.NET Core would make it public.
internal sealed partial class Program;
