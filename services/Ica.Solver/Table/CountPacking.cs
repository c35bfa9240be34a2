namespace Ica.Solver.Table;

/// <summary>
/// Packs a bundle's counts into bit fields, each below a guard bit. Taking more of a good than is left borrows from
/// its guard, so one subtraction tests all goods.
/// </summary>
internal sealed class CountPacking
{
    private readonly int[] units;
    private readonly int[] shifts;

    public CountPacking(int[] units)
    {
        this.units = units;
        shifts = new int[units.Length];

        var shift = 0;
        for (var good = 0; good < units.Length; good++)
        {
            var countBits = int.Log2(units[good]) + 1;
            shifts[good] = shift;
            Guards |= 1UL << (shift + countBits);
            shift += countBits + 1;
        }
    }

    public ulong Guards { get; }

    /// <summary>The counts of the bundle with this index, without guards.</summary>
    public ulong Pack(int index)
    {
        var packed = 0UL;
        for (var good = 0; good < shifts.Length; good++)
        {
            var (laterGoods, count) = int.DivRem(index, units[good] + 1);
            packed |= (ulong)count << shifts[good];
            index = laterGoods;
        }

        return packed;
    }
}
