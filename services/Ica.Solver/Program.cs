return await Ica.Hosting.ServiceHost.RunAsync(args, new Ica.Solver.SolverModule());

// Left undeclared, ASP.NET Core would make it public.
internal sealed partial class Program;
