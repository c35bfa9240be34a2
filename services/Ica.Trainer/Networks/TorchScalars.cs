using TorchSharp;

namespace Ica.Trainer.Networks;

/// <summary>
/// Holds the numbers that are handed to libtorch. A dispose scope holds only tensors, and TorchSharp passes a
/// <see cref="Scalar"/> as a bare pointer, so a temporary one can be finalised while the native call reads it.
/// </summary>
/// <remarks>
/// Never pass a plain number for a scalar. Avoid also the overloads that make one of their own: the + operator,
/// square(), and add() or add_() without a factor.
/// </remarks>
internal sealed class TorchScalars : IDisposable
{
    private readonly List<Scalar> held = [];

    public Scalar Of(float number)
    {
        var scalar = number.ToScalar();
        held.Add(scalar);
        return scalar;
    }

    public void Dispose() => held.ForEach(scalar => scalar.Dispose());
}
