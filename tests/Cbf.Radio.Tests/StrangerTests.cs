using System.Security.Cryptography;
using Cbf.Core.Link;
using Cbf.Core.Supervision;
using Cbf.Link;
using Cbf.Robots;
using Xunit.Abstractions;

namespace Cbf.Radio.Tests;

/// <summary>What someone on the network can do without the key. All of it stays inside the process.</summary>
public class StrangerTests(ITestOutputHelper output)
{
    /// <summary>Built from docs/link.md alone, so the first row also shows that the page is enough for a client.</summary>
    [Theory]
    [InlineData("nothing", true)]
    [InlineData("key", false)]
    [InlineData("boot", false)]
    [InlineData("counter", false)]
    [InlineData("date", false)]
    [InlineData("direction", false)]
    [InlineData("first half of the tag", false)]
    [InlineData("second half of the tag", false)]
    [InlineData("cut", false)]
    [InlineData("lengthened", false)]
    [InlineData("no envelope", false)]
    public void An_arming_counts_only_if_nothing_is_wrong_with_its_envelope(string wrong, bool arms)
    {
        using RadioBench bench = new(RadioBench.Example);
        bench.Idle(0.2);
        MessageWriter writer = new() { Sequence = bench.Link.Latest.Sequence + 5, Stamp = bench.Link.Latest.Inputs.TimeMicros };
        byte[] arm = writer.Bytes[..writer.Arm(Request.RunMission)], last = bench.Overheard[^1];

        byte[] body = new byte[152];
        byte[] head = [(byte)'C', (byte)'W', 1, (byte)(wrong == "direction" ? 4 : 3), .. last[4..12],
            .. BitConverter.GetBytes(BitConverter.ToInt32(last, 12) + (wrong == "counter" ? 0 : 3)),
            .. BitConverter.GetBytes(BitConverter.ToInt32(last, 16) - (wrong == "date" ? 200 : 0)), .. BitConverter.GetBytes(arm.Length), .. arm];
        head.CopyTo(body, 0);
        body[11] ^= (byte)(wrong == "boot" ? 1 : 0);
        byte[] sent = [.. body, .. HMACSHA256.HashData(wrong == "key" ? new byte[32] : bench.Radio.Settings.Key.Bytes, body)[..16]];
        sent[152] ^= (byte)(wrong == "first half of the tag" ? 1 : 0);
        sent[167] ^= (byte)(wrong == "second half of the tag" ? 128 : 0);
        bench.Radio.Send(wrong switch { "cut" => sent[..^1], "lengthened" => [.. sent, 0, 0], "no envelope" => arm, _ => sent }, RadioBench.Stranger);
        bench.Idle(0.3);

        Assert.Equal(arms, bench.Steps.Exists(step => step.State == State.Running));
    }

    [Fact]
    public void A_recorded_drive_moves_nothing_when_it_is_played_again_before_or_after_a_reboot()
    {
        using RadioBench bench = new(RadioBench.Example with { Faults = [new InjectedFault { Kind = FaultKind.SoftReboot, AtS = 12 }] });
        bench.Pilot.Give(new Order.Arm());
        bench.Pilot.Give(new Order.Velocity(0.2, 0, 1));
        bench.Run(1);
        Assert.Contains(bench.Steps, step => step.IsDriven);
        bench.Link.Halt();
        byte[][] recorded = [.. bench.Overheard];
        int telemetryToStranger = 0, next = 0;
        bench.Radio.OnTransmit += (datagram, to, _) => telemetryToStranger += to == RadioBench.Stranger && datagram[3] == 4 ? 1 : 0;
        bench.Steps.Clear();

        bench.Idle(18, () => bench.Radio.Send(recorded[next++ % recorded.Length], RadioBench.Stranger));

        Assert.Equal(1, bench.Link.Restarts);
        Assert.DoesNotContain(bench.Steps, step => step.State == State.Running);
        Assert.Equal(0, telemetryToStranger);
    }

    [Fact]
    public void Stop_needs_no_key_and_does_not_move_the_sequence_number()
    {
        using RadioBench bench = new(RadioBench.Example);
        bench.Pilot.Give(new Order.Visit([]));
        bench.Until(() => bench.Link.Latest.Speed > 0.2);
        int sequence = bench.Link.Latest.Sequence;
        MessageWriter writer = new() { Sequence = sequence + 20_000, Stamp = bench.Link.Latest.Inputs.TimeMicros };
        double sentS = bench.NowS;
        bench.Radio.Send(writer.Bytes[..writer.Stop()], RadioBench.Stranger);
        bench.Run(0.5);

        Assert.InRange(bench.Steps.Last(step => step.IsDriven).TimeS - sentS, -0.05, 0.06);
        Assert.Equal(State.Disarmed, bench.Link.Latest.State);
        Assert.InRange(bench.Link.Latest.Sequence - sequence, 1, 40);
    }

    /// <summary>The rates that docs/wifi.md states: one that a mission does not notice, and one that makes no period late.</summary>
    [Theory]
    [InlineData(50, true)]
    [InlineData(500, false)]
    public void A_flood_of_the_costliest_datagrams_makes_no_period_late(int perSecond, bool mustArrive)
    {
        using RadioBench bench = new(RadioBench.Example);
        bench.Pilot.Give(new Order.Visit([]));
        bench.Until(() => bench.Link.Latest.IsArmed());
        byte[] hello = bench.Overheard[0], forged = [.. bench.Overheard[^1]];
        forged[15] = 0x70;
        Random random = new(1);
        for (int i = 0; i < 10 * perSecond; i++)
        {
            bench.Radio.Send(i % 2 == 0 ? hello : forged, RadioBench.Stranger, afterMicros: random.Next(10_000_000));
        }

        bench.Steps.Clear();
        bench.Run(10);

        output.WriteLine($"{bench.Steps.Count(step => step.Request == Request.Pause)} pauses; {bench.Link.Latest.Activity}");
        Assert.DoesNotContain(bench.Steps, step => step is { State: State.Running, IsLate: true });
        Assert.Equal(Fault.None, bench.Link.Latest.Fault);
        Assert.True(!mustArrive || bench.Link.Latest.Activity == Core.Guidance.Activity.Arrived);
    }

    [Fact]
    public void No_damaged_datagram_is_taken_by_the_board()
    {
        using RadioBench bench = new(RadioBench.Example);
        Random random = new(1);
        bench.Idle(0.3);
        int sequence = bench.Link.Latest.Sequence;
        RadioClient client = null;
        List<byte[]> genuine = [];
        client = new RadioClient(bench.Radio.Settings.Key, null, genuine.Add, hello => bench.Radio.Send(hello, RadioBench.Stranger));
        bench.Radio.OnTransmit += (datagram, _, micros) => client.Receive(datagram, micros, out ReadOnlySpan<byte> _);
        bench.Idle(60, () =>
        {
            // A second host that has the key, and whose every datagram is harmed on the way.
            MessageWriter writer = new() { Sequence = sequence, Stamp = bench.Link.Latest.Inputs.TimeMicros };
            client.Write(writer.Bytes.AsSpan(0, writer.Arm(Request.TestMotors)), bench.Link.NowMicros);
            client.Flush(bench.Link.NowMicros);
            genuine.ForEach(datagram => bench.Radio.Send(Harmed(datagram, random), RadioBench.Stranger));
            genuine.RemoveRange(0, Math.Max(0, genuine.Count - 1));
        });

        Assert.Equal((sequence, State.Disarmed), (bench.Link.Latest.Sequence, bench.Link.Latest.State));
        bench.Radio.Send(genuine[0], RadioBench.Stranger);
        bench.Idle(0.2);
        Assert.Contains(bench.Steps, step => step.State == State.MotorTest);
    }

    [Fact]
    public void The_host_takes_no_telemetry_that_is_damaged_or_replayed()
    {
        using RadioBench bench = new(RadioBench.Example);
        RadioClient client = new(bench.Radio.Settings.Key, null, _ => { }, hello => bench.Radio.Send(hello, RadioBench.Stranger));
        List<byte[]> heard = [];
        bench.Radio.OnTransmit += (datagram, _, _) => heard.Add(datagram);
        client.Flush(0);
        bench.Run(1);

        Random random = new(2);
        List<Heard> taken = [];
        foreach (byte[] datagram in heard)
        {
            for (int i = 0; i < 500; i++)
            {
                Assert.True(client.Receive(Harmed(datagram, random), 0, out _) is Heard.Nothing or Heard.OtherKey);
            }

            taken.Add(client.Receive(datagram, 0, out _));
            Assert.Equal(Heard.Nothing, client.Receive(datagram, 0, out _));
        }

        Assert.Single(taken, Heard.Welcome);
        Assert.InRange(taken.Count(kind => kind == Heard.Frames), 17, 21);
    }

    private static byte[] Harmed(byte[] datagram, Random random)
    {
        byte[] harmed = [.. datagram];
        harmed[random.Next(harmed.Length)] ^= (byte)(1 << random.Next(8));
        return random.Next(5) switch
        {
            0 => datagram[..random.Next(datagram.Length)],
            1 => [.. datagram, .. new byte[random.Next(1, 1400)]],
            _ => harmed,
        };
    }
}
