return await Ica.Hosting.ServiceHost.RunAsync(args, new Ica.Trainer.TrainerModule());
