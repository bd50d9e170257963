using Cbf.Files;

namespace Cbf.Deployment.Tests;

/// <summary>What flashing finds or installs by itself, and that it installs nothing unasked.</summary>
public class ProvisionTests
{
    [Theory]
    [InlineData("/dev/ttyS0 /dev/ttyUSB0", "/dev/ttyUSB0")]
    [InlineData("/dev/cu.Bluetooth /dev/cu.usbserial-1 /dev/tty.usbserial-1", "/dev/cu.usbserial-1")]
    [InlineData("COM3 COM3", "COM3")]
    public void The_only_USB_port_is_the_board_s(string ports, string chosen) =>
        Assert.Equal(chosen, BoardPort.Only(ports.Split(' ')));

    [Theory]
    [InlineData("/dev/ttyS0", "no USB serial port.*--port")]
    [InlineData("/dev/ttyUSB1 /dev/ttyACM0", "/dev/ttyACM0, /dev/ttyUSB1.*--port")]
    public void No_port_is_guessed(string ports, string says) =>
        Assert.Matches(says, Assert.Throws<InputException>(() => BoardPort.Only(ports.Split(' '))).Message);

    [Theory]
    [InlineData("2.5.162", false, 0)]
    [InlineData("3.0.1", true, 1)]
    [InlineData("3.0.1", null, 1)]
    public void Nanoff_is_installed_when_it_is_needed_and_allowed(string version, bool? answer, int installations)
    {
        FakeSdk sdk = new(version);
        Provide(sdk, answer is { } given ? _ => given : null);
        Assert.Equal(installations, sdk.Installations);
    }

    [Fact]
    public void Without_a_yes_nanoff_is_left_alone_and_the_flag_is_named()
    {
        FakeSdk sdk = new("3.0.1");
        Assert.Contains("--install-nanoff", Assert.Throws<InputException>(() => Provide(sdk, _ => false)).Message);
        Assert.Equal(0, sdk.Installations);
    }

    private static void Provide(FakeSdk sdk, Func<string, bool>? agrees) => new NanoffInstaller(sdk, agrees).Provide(
        () => new Nanoff(new FakeNanoff { Version = sdk.NanoffVersion }, FakeNanoff.Port, _ => { }, CancellationToken.None),
        _ => { },
        CancellationToken.None);

    private sealed class FakeSdk(string nanoffVersion) : ITool
    {
        public string NanoffVersion { get; private set; } = nanoffVersion;

        public int Installations { get; private set; }

        public ToolResult Run(IReadOnlyList<string> arguments, string? folder, Action<string>? show, CancellationToken cancellation)
        {
            Assert.Equal(["tool", "update", "-g", "nanoff", "--version"], arguments.Take(5));
            NanoffVersion = arguments[5];
            Installations++;
            return new ToolResult(0, []);
        }
    }
}
