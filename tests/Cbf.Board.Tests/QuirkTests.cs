using System.Device.Gpio;
using System.Device.I2c;
using System.Device.Pwm;
using System.IO.Ports;
using Cbf.Robots;
using Cbf.VirtualBoard;
using nanoFramework.Hardware.Esp32;

namespace Cbf.Tests.Firmware;

/// <summary>The virtual board misbehaves as the runtime's source says that the real one does, so the drivers' tests mean something.</summary>
public class QuirkTests
{
    [Theory]
    [InlineData(2, 1, 1)]
    [InlineData(1, 3, 1)]
    [InlineData(0, 2, 2)]
    [InlineData(3, 2, 0)]
    public void Each_polarity_counts_as_the_runtimes_edge_rules_say(int polarity, int perCycle, int perPulseOnA)
    {
        EdgeCounter counter = new((GpioPulsePolarity)polarity);
        for (int i = 0; i < 40; i++)
        {
            counter.Step(isForward: true);
        }

        Assert.Equal(10 * perCycle, counter.Read());
        counter.ToggleA();
        counter.ToggleA();
        Assert.Equal(perPulseOnA, Math.Abs(counter.Read() - (10 * perCycle)));
    }

    [Fact]
    public void A_read_just_as_the_counter_overflows_is_off_by_32767_once()
    {
        EdgeCounter counter = new((GpioPulsePolarity)3);
        counter.Preset(32766);
        counter.Step(isForward: true);
        counter.Step(isForward: true);
        Assert.Equal((0, 32767), (counter.Read(), counter.Read()));
    }

    [Fact]
    public void The_ninth_pulse_counter_throws() => OnBoard(board =>
    {
        Assert.All(Enumerable.Range(0, 8), _ => board.TakePulseUnit(34, 35));
        Assert.Throws<NotSupportedException>(() => new GpioPulseCounter(34, 35));
    });

    [Fact]
    public void Stopping_one_PWM_channel_freezes_the_other() => OnBoard(board =>
    {
        Assert.Null(PwmChannel.CreateFromPin(25));
        Configuration.SetPinFunction(25, DeviceFunction.PWM1);
        Configuration.SetPinFunction(23, DeviceFunction.PWM2);
        PwmChannel left = PwmChannel.CreateFromPin(25, 20_000), right = PwmChannel.CreateFromPin(23, 20_000, 0.3);
        left.Start();
        right.Start();
        Assert.Equal((0.5, 614 / 2048.0), (board.Pwm.DutyOf(25), board.Pwm.DutyOf(23)));
        Assert.Throws<ArgumentOutOfRangeException>(() => left.DutyCycle = 1.1);
        right.Stop();
        left.DutyCycle = 0;
        Assert.Equal((0.5, 0, 0), (board.Pwm.DutyOf(25), left.DutyCycle, board.Pwm.DutyOf(23)));
    });

    [Theory]
    [InlineData(1, 10_000)]
    [InlineData(10, 10_000)]
    [InlineData(25, 30_000)]
    public void A_sleep_counts_from_the_start_of_the_tick_and_ends_on_one(int millis, long wakeMicros) => OnBoard(board =>
    {
        board.Pass(7000);
        Esp32.Thread.Sleep(millis);
        Assert.Equal(wakeMicros, board.NowMicros);
    });

    [Fact]
    public void The_gyro_needs_its_pins_mapped_and_starts_asleep() => OnBoard(_ =>
    {
        I2cConnectionSettings settings = new(1, 0x68, I2cBusSpeed.FastMode);
        byte[] values = [7, 7], rateZ = [0x47], wake = [0x6B, 1];
        Assert.Equal(I2cTransferStatus.SlaveAddressNotAcknowledged, I2cDevice.Create(settings).WriteRead(rateZ, values).Status);
        Assert.Equal([7, 7], values);
        Configuration.SetPinFunction(21, DeviceFunction.I2C1_DATA);
        Configuration.SetPinFunction(22, DeviceFunction.I2C1_CLOCK);
        I2cDevice gyro = I2cDevice.Create(settings);
        gyro.WriteRead(rateZ, values);
        Assert.Equal([0, 0], values);

        // The plant's bias of 0.02 rad/s, at 131 steps for a degree a second.
        gyro.Write(wake);
        gyro.WriteRead(rateZ, values);
        Assert.InRange((values[0] << 8) | values[1], 120, 180);
    });

    [Fact]
    public void The_serial_port_drops_the_newest_bytes_and_waits_on_long_reads_and_writes() => OnBoard(board =>
    {
        Assert.Throws<ArgumentException>(new SerialPort("COM2", 115_200).Open);
        Configuration.SetPinFunction(32, DeviceFunction.COM2_TX);
        Configuration.SetPinFunction(33, DeviceFunction.COM2_RX);
        Assert.Throws<ArgumentException>(new SerialPort("COM1", 115_200).Open);
        SerialPort port = new("COM2", 115_200);
        port.Open();

        byte[] bytes = new byte[256];
        board.Uart.Send([.. Enumerable.Range(0, 300).Select(i => (byte)(i / 2))]);
        port.Read(bytes, 0, 256);
        Assert.Equal((30_000L, 127, 0, 44), (board.NowMicros, (int)bytes[^1], port.BytesToRead, board.Uart.DroppedBytes));
        port.Write(bytes, 0, 128);
        Assert.Equal(0, board.Uart.BlockedWrites);
        port.Write(bytes, 0, 128);
        Assert.Equal((1, 50_000), (board.Uart.BlockedWrites, board.NowMicros));
    });

    private static void OnBoard(Action<Board> main)
    {
        Board board = new(ScenarioFile.Default, []);
        board.Run(() =>
        {
            main(board);
            board.PowerOff();
        });
    }
}
