return await Ica.Hosting.ServiceHost.RunAsync(args, new Ica.Valuation.ValuationModule());

// Left undeclared, ASP.NET Core would make it public.
internal sealed partial class Program;
