using Cbf.Core;
using Cbf.Core.Sensing;
using Cbf.Core.Setup;
using Cbf.Core.Supervision;

namespace Cbf.Esp32;

/// <summary>
/// A gyro and accelerometer chip on the I2C bus. After a fault it leaves the bus alone until <see cref="Restart"/>,
/// since each try on a hung bus stops the whole firmware for a second.
/// </summary>
internal sealed class GyroSensor
{
    /// <summary>A low estimate of what <see cref="Read"/> takes.</summary>
    public int ReadMicros = PlainReadMicros;

    /// <summary>Low estimates of the time that a reading takes, without a FIFO and with one.</summary>
    private const int PlainReadMicros = 2000, FifoReadMicros = 4000;

    /// <summary>
    /// All seven channels are read. Their noise together does not repeat this many times on a chip that is measuring.
    /// </summary>
    private const int SampleBytes = 14, RepeatsWhenFrozen = 2;

    private readonly GyroKind _kind;
    private readonly GyroFamily _family;
    private readonly GyroBus _bus;
    private readonly Imu _imu;
    private readonly float _ratePerStep;
    private readonly byte _watchedRegister, _firstWatched, _secondWatched;
    private readonly byte[] _watched = new byte[2];
    private byte[] _sample = new byte[SampleBytes], _lastSample = new byte[SampleBytes];
    private GyroFifo? _fifo;
    private int _repeats;
    private Fault _fault;

    public GyroSensor(Configuration configuration)
    {
        Wiring wiring = configuration.Wiring;
        _kind = wiring.Gyro;
        _family = GyroFamily.Of(_kind);
        _bus = new GyroBus(wiring, _family.Address);
        _imu = new Imu(_kind, configuration.Odometry.LeftMetresPerCount);
        _imu.Reading.Samples = ImuReading.NoFifo;
        _ratePerStep = wiring.GyroSign * _family.DegreesPerStep * (Scalar.Pi / 180f);
        byte[] settings = _family.Settings;
        _watchedRegister = settings[2];
        _firstWatched = settings[3];
        _secondWatched = settings[5];
        Restart();
    }

    /// <summary>A configuration that comes over the link may have other wheels.</summary>
    public void SetWheels(OdometryConstants odometry) => _imu.MetresPerCount = odometry.LeftMetresPerCount;

    /// <summary>
    /// Resets and configures the chip, which takes up to 0.5 s. The next <see cref="Read"/> reports a failure.
    /// </summary>
    public void Restart()
    {
        byte[] identity = new byte[1];
        _repeats = 0;
        _fault = !_bus.TryFind(_family.IdentityRegister, identity) ? Fault.GyroNoAnswer
            : !IsOfTheFamily(identity[0]) ? Fault.GyroUnknown
            : !TryConfigure(identity[0]) ? Fault.GyroNoAnswer
            : Fault.None;
    }

    /// <summary>Gives the inputs what the chip has sensed, or its fault. Call it before the encoders are read.</summary>
    public void Read(Inputs inputs, State state)
    {
        if (_fault == Fault.None)
        {
            // This stands if the bus driver throws.
            _fault = Fault.Crash;
            _fault = TakeReading(_imu.Reading);
        }

        if (_fault == Fault.None)
        {
            _imu.Feel(inputs, state);
            return;
        }

        inputs.Fault = _fault;
        inputs.GyroRate = 0f;
    }

    /// <summary>Call it after the encoders are read. It makes the rate the mean since the last time, if it can.</summary>
    public void BringUpToSample(Inputs inputs)
    {
        if (_fault == Fault.None)
        {
            _imu.Rate.BringUpToSample(inputs);
        }
    }

    private bool IsOfTheFamily(byte identity)
    {
        foreach (byte known in _family.Identities)
        {
            if (known == identity)
            {
                return true;
            }
        }

        return false;
    }

    private bool TryConfigure(byte identity)
    {
        FifoLayout? layout = FifoLayout.Of(_kind, identity);
        _fifo = layout == null ? null : new GyroFifo(_bus, _family, layout, _ratePerStep);
        ReadMicros = layout == null ? PlainReadMicros : FifoReadMicros;
        return _bus.TryWriteAndWait(_family.Reset, _family.ResetMillis)
            && _bus.TryWrite(_family.Settings)
            && _bus.TryWriteAndWait(GyroFamily.ForceFilterOf(_kind, identity), _family.StartMillis)
            && (_fifo == null || _fifo.TryStart());
    }

    private Fault TakeReading(ImuReading reading)
    {
        byte[] sample = _lastSample, last = _sample;
        _sample = sample;
        _lastSample = last;
        if (!_bus.TryRead(_family.SampleRegister, sample, SampleBytes))
        {
            return Fault.GyroNoAnswer;
        }

        Decode(sample, reading);
        if (_fifo != null && !_fifo.TryDrain(reading))
        {
            return Fault.GyroNoAnswer;
        }

        // A reset empties and stops the FIFO, so sound samples show that there has been none, and save a transfer.
        Fault fault = 0 < reading.Samples ? Fault.None : CheckSettings();
        if (fault != Fault.None)
        {
            return fault;
        }

        int same = 0;
        while (same < SampleBytes && sample[same] == last[same])
        {
            same++;
        }

        _repeats = same == SampleBytes ? _repeats + 1 : 0;
        return _repeats < RepeatsWhenFrozen ? Fault.None : Fault.GyroFrozen;
    }

    /// <summary>A reset clears the settings. Reading them after a sample vouches for that sample.</summary>
    private Fault CheckSettings()
    {
        if (!_bus.TryRead(_watchedRegister, _watched, 2))
        {
            return Fault.GyroNoAnswer;
        }

        return _watched[0] == _firstWatched && _watched[1] == _secondWatched ? Fault.None : Fault.GyroReset;
    }

    private void Decode(byte[] sample, ImuReading reading)
    {
        GyroFamily family = _family;
        int high = family.HighByte, rate = family.RateAt, x = family.ForcesAt + high, xLow = family.ForcesAt + 1 - high;
        reading.Rate = Signed(sample[rate + high], sample[rate + 1 - high]) * _ratePerStep;
        reading.ForceX = Signed(sample[x], sample[xLow]) * GyroFamily.ForcePerStep;
        reading.ForceY = Signed(sample[x + 2], sample[xLow + 2]) * GyroFamily.ForcePerStep;
        reading.ForceZ = Signed(sample[x + 4], sample[xLow + 4]) * GyroFamily.ForcePerStep;
    }

    private static int Signed(int high, int low) => (((high << 8) | low) ^ GyroFamily.SignBit) - GyroFamily.SignBit;
}
