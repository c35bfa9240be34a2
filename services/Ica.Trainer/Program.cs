return await Ica.Hosting.ServiceHost.RunAsync(args, new Ica.Trainer.TrainerModule());

// Left undeclared, ASP.NET Core would make it public.
internal sealed partial class Program;
