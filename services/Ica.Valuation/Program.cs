return await Ica.Hosting.ServiceHost.RunAsync(args, new Ica.Valuation.ValuationModule());
