using System.Numerics;
using Cbf.Core.Setup;
using Cbf.Robots;
using Cbf.Simulation;

namespace Cbf.VirtualBoard;

/// <summary>
/// A gyro and accelerometer at register level. It samples by its own clock, into its data registers and its FIFO.
/// Each family powers up, and comes out of a reset, not measuring and at another range.
/// </summary>
internal abstract class GyroChip(Board board, int address, int identityRegister, byte identity)
{
    /// <summary>Of a sensor's three axes.</summary>
    protected const int AxesBytes = 6;

    private const long ResetMicros = 30_000;

    private long _answersAtMicros;
    private int _samples;

    /// <summary>A pin of the chip can flip the lowest bit.</summary>
    public int Address { get; set; } = address;

    public byte Identity { get; set; } = identity;

    /// <summary>In place of the plant's gyro: rad/s, for a time since power-on in seconds.</summary>
    public Func<double, double>? Recording { get; set; }

    public byte[] Registers { get; } = new byte[256];

    public ChipFifo Fifo { get; } = new();

    protected abstract bool IsAskedToReset { get; }

    /// <summary>Null while it is not measuring.</summary>
    protected abstract double? SampleTimeS { get; }

    protected abstract double StepsPerDegree { get; }

    protected abstract double StepsPerG { get; }

    protected virtual bool IsBigEndian => false;

    /// <summary>If not, a read of several bytes gives the first register again and again.</summary>
    protected virtual bool AdvancesAddress => true;

    /// <summary>The register from which a read, however long, takes the FIFO's bytes.</summary>
    protected virtual int? FifoRegister => null;

    /// <summary>A robot with no gyro gets one that is wired to nothing.</summary>
    public static GyroChip Of(Board board)
    {
        GyroChip chip = board.Robot.Pins.Gyro switch
        {
            GyroKind.Qmi8658 => new Qmi8658Chip(board),
            GyroKind.Lsm6ds => new Lsm6dsChip(board),
            _ => new Mpu6050Chip(board),
        };
        chip.Reset();
        return chip;
    }

    /// <summary>The first byte written chooses a register. False is a NACK.</summary>
    public bool Transfer(ReadOnlySpan<byte> written, Span<byte> read)
    {
        board.Sync();
        if (board.Faults.Take(FaultKind.GyroReset))
        {
            Reset();
        }

        if (board.Faults.Take(FaultKind.I2cNack) || board.NowMicros < _answersAtMicros)
        {
            return false;
        }

        int first = written[0];
        if (written.Length > 1)
        {
            Write(first, written[1..]);
        }

        Registers[identityRegister] = Identity;
        ShowFifoCount();
        for (int i = 0; i < read.Length; i++)
        {
            read[i] = first == FifoRegister ? Fifo.Take() : Registers[AdvancesAddress ? first + i : first];
        }

        return true;
    }

    protected abstract void SetDefaults();

    /// <summary>
    /// Puts a sample, in steps along x, y and z, into the data registers, and into the FIFO if that is running.
    /// </summary>
    protected abstract void Store(ReadOnlySpan<short> rates, ReadOnlySpan<short> forces, short temperature);

    /// <summary>Empties the FIFO, if the registers as just written ask for that.</summary>
    protected virtual void ControlFifo()
    {
    }

    protected virtual void ShowFifoCount()
    {
    }

    protected void Show(int firstRegister, params ReadOnlySpan<short> values)
    {
        int high = IsBigEndian ? 0 : 1;
        for (int i = 0; i < values.Length; i++)
        {
            Registers[firstRegister + (2 * i) + high] = (byte)(values[i] >> 8);
            Registers[firstRegister + (2 * i) + 1 - high] = (byte)values[i];
        }
    }

    private static short Steps(double steps) => (short)Math.Clamp(Math.Round(steps), short.MinValue, short.MaxValue);

    private void Write(int first, ReadOnlySpan<byte> values)
    {
        values.CopyTo(Registers.AsSpan(first));
        if (IsAskedToReset)
        {
            Reset();
            _answersAtMicros = board.NowMicros + ResetMicros;
        }

        ControlFifo();
        FollowDataRate();
    }

    private void Reset()
    {
        Array.Clear(Registers);
        Fifo.Clear();
        SetDefaults();
        FollowDataRate();
    }

    private void FollowDataRate()
    {
        SimulatedImu imu = board.World.Imu;
        imu.OnSample = SampleTimeS is null ? null : Measure;
        imu.SampleTimeS = SampleTimeS ?? imu.SampleTimeS;
    }

    private void Measure(ImuSample sample)
    {
        if (board.Faults.Take(FaultKind.GyroFrozen))
        {
            return;
        }

        double rate = Recording?.Invoke(sample.Micros / 1e6) ?? sample.RateRadS;
        double steps = double.RadiansToDegrees(rate) * StepsPerDegree;
        steps = board.Faults.Take(FaultKind.GyroWild) ? board.World.Random.Next(short.MinValue, short.MaxValue)
            : board.Faults.Take(FaultKind.GyroReversed) ? -steps
            : steps;

        // A chip that is upside down has its y and z reversed. Of the other channels it matters only that they flicker.
        int up = board.Robot.Signs.Gyro;
        Vector3 force = sample.ForceG * (float)StepsPerG;
        short flicker = (short)(++_samples & 15);
        Store([flicker, flicker, Steps(up * steps)], [Steps(force.X), Steps(up * force.Y), Steps(up * force.Z)], flicker);
    }
}
