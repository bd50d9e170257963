using System.Net;
using Cbf.Core.Link;
using Cbf.Core.Supervision;
using Cbf.Driving;
using Cbf.Link;
using Cbf.Robots;
using Cbf.VirtualBoard;

namespace Cbf.Radio.Tests;

/// <summary>The real pilot and the whole firmware, with the virtual radio between them, in the board's own time.</summary>
internal sealed class RadioBench : IDisposable
{
    public static readonly RadioSpec Poor = new() { DelayS = new(0.005, 0.06), Loss = 0.05 };

    /// <summary>Only a label: nothing leaves the process.</summary>
    public static readonly IPEndPoint Stranger = new(IPAddress.Loopback, 2);

    private static readonly FirmwareConfiguration DefaultFirmware = FirmwareConfiguration.Of(ScenarioFile.Default);

    public RadioBench(Scenario scenario, FirmwareConfiguration firmware = null)
    {
        firmware ??= DefaultFirmware;
        Robot = VirtualRobot.InTurns(scenario, firmware);
        Robot.Board.AfterStep += (inputs, loop) => Steps.Add(new Step(
            Robot.Board.NowMicros / 1e6, loop.State, inputs.Request, loop.Timing.IsLate, loop.Motors.LeftDuty != 0 || loop.Motors.RightDuty != 0));
        (Robot.Board.Line as RadioLine)?.Overhear = Overheard.Add;
        Link = Robot.Connect(default);
        Pilot = new Pilot(Link, firmware.Configuration);
        Pilot.Fixes.Tracker = Robot.TakeFix;
        Until(() => Link.Latest.State == State.Disarmed);
    }

    public static Scenario Example => ScenarioFile.Default with { Radio = new RadioSpec() };

    public VirtualRobot Robot { get; }
    public BoardLink Link { get; }
    public Pilot Pilot { get; }
    public List<Step> Steps { get; } = [];
    public List<byte[]> Overheard { get; } = [];
    public WifiRadio Radio => Robot.Board.Radio;
    public double NowS => Robot.Board.NowMicros / 1e6;

    public static byte[] Frame(Func<MessageWriter, int> write)
    {
        MessageWriter writer = new();
        return writer.Bytes[..write(writer)];
    }

    public void Until(Func<bool> isDone)
    {
        for (double end = NowS + 60; !isDone(); Pilot.Step())
        {
            Assert.True(NowS < end, $"It never came to that: {Link.Latest.State}, {Link.Latest.Activity}, {Link.Latest.Fault}.");
        }
    }

    public void Run(double seconds)
    {
        double end = NowS + seconds;
        Until(() => NowS >= end);
    }

    /// <summary>Lets time pass with the host sending no frame.</summary>
    public void Idle(double seconds, Action eachTurn = null)
    {
        for (double end = NowS + seconds; NowS < end; Link.Poll(1))
        {
            eachTurn?.Invoke();
        }
    }

    /// <summary>Returns the time from the order to the arrival.</summary>
    public double RunMission()
    {
        double began = NowS;
        Pilot.Give(new Order.Visit([]));
        Until(() => Link.Latest.IsArmed());
        Until(() => !Link.Latest.IsArmed());
        Assert.Equal(Core.Guidance.Activity.Arrived, Link.Latest.Activity);
        return NowS - began;
    }

    public void Dispose() => Robot.Dispose();

    internal sealed record Step(double TimeS, State State, Request Request, bool IsLate, bool IsDriven);
}
