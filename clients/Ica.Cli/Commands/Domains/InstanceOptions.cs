namespace Ica.Cli.Commands.Domains;

/// <summary>The options that name one instance of a simulated domain.</summary>
internal sealed class InstanceOptions(LeafCommand command)
{
    private readonly Func<long> seed = command.Option<long>("--seed", "The instance's seed.", "N", required: true);
    private readonly SimulationOptions simulation = new(command, domainRequired: true, "domain", "variant", "size");

    public V1.DescribeInstanceRequest Read()
    {
        var instance = new V1.Instance { Seed = seed(), Disclosure = V1.Disclosure.Anonymous };
        return simulation.ApplyTo(new V1.DescribeInstanceRequest { Instance = instance });
    }
}
