using System.Buffers.Binary;
using Cbf.Core;
using Cbf.Core.Link;
using Cbf.Core.Setup;
using Cbf.Core.Supervision;
using Xunit.Abstractions;

namespace Cbf.Link.Tests;

public class CodecTests(ITestOutputHelper output)
{
    private static readonly int FuzzFrames = int.TryParse(Environment.GetEnvironmentVariable("CBF_FUZZ_FRAMES"), out int frames) ? frames : 200_000;

    [Fact]
    public void The_frames_in_the_manual_are_those_that_the_codec_writes()
    {
        // The manual's bytes were made with Python's struct and zlib.
        string page = File.ReadAllText(Path.Combine(Repository.Root, "docs", "link.md")).Replace(" ", "");
        MessageWriter writer = new() { Sequence = 6, Stamp = 1_000_000 };
        Assert.Contains(Convert.ToHexString(writer.Bytes, 0, writer.Velocity(0.25f, -1)), page);
        writer = new() { Sequence = -1 };
        Assert.Contains(Convert.ToHexString(writer.Bytes, 0, writer.Stop()), page);
    }

    [Fact]
    public void Every_kind_of_float_keeps_its_bits()
    {
        Random random = new(1);
        float[] edges = [0, -0f, float.Epsilon, -float.Epsilon, 1.1754942e-38f, 1.17549435e-38f, float.MaxValue, float.NegativeInfinity, float.PositiveInfinity, float.NaN];
        IEnumerable<float> drawn = Enumerable.Range(0, 200_000).Select(_ => BitConverter.Int32BitsToSingle((int)random.NextInt64())).Where(value => !float.IsNaN(value));
        Assert.DoesNotContain(edges.Concat(drawn), value => BitConverter.SingleToInt32Bits(value) != FrameWriter.Bits(value));

        MessageWriter writer = new();
        int Sent(float value) => BitConverter.ToInt32(writer.Bytes.AsSpan(12, writer.Velocity(value, 0)));
        Assert.DoesNotContain(edges.Concat(drawn), value => BitConverter.SingleToInt32Bits(value) != Sent(value));
    }

    [Fact]
    public void The_decoder_gives_every_whole_frame_and_nothing_else()
    {
        (Random random, MessageWriter writer, FrameReader reader) = (new(2), new(), new());
        (byte[] blob, List<byte> line, Queue<byte[]> expected) = (new byte[2048], [], []);
        int whole = 0;
        for (int sent = 0; sent < FuzzFrames;)
        {
            // Bodies are full of false headers.
            for (int at = 0; at < MessageWriter.UploadBytes; at += 4)
            {
                BinaryPrimitives.WriteInt32LittleEndian(blob.AsSpan(at), random.Next(12) == 0 ? 0x11F5CB | (random.Next(4, 33) << 26) : random.Next());
            }

            List<byte[]> originals = [];
            for (int i = 0; i < 8; i++, sent++)
            {
                byte[] frame = writer.Bytes[..(random.Next(3) == 0 ? writer.Upload(blob, 0) : random.Next(2) == 0 ? writer.Ping() : writer.Velocity(random.NextSingle(), 0))];
                originals.Add(frame);
                line.AddRange(Harm(frame, random));
            }

            // A cut frame can be made whole by the bytes that follow, so the reference is a plain search of the line.
            byte[] bytes = [.. line];
            line.Clear();
            for (int at = 0; at < bytes.Length; at++)
            {
                if (bytes[at] == 0xCB && originals.Find(frame => bytes.AsSpan(at).StartsWith(frame)) is { } found)
                {
                    expected.Enqueue(found);
                    at += found.Length - 1;
                }
            }

            for (int at = 0, count; at < bytes.Length; at += count)
            {
                count = Math.Min(bytes.Length - at, random.Next(1, 129));
                reader.Append(bytes, at, count);
                for (; reader.Next(isQuiet: at + count == bytes.Length); whole++)
                {
                    Assert.True(expected.TryDequeue(out byte[]? frame) && reader.Bytes.AsSpan(reader.Start, reader.Length).SequenceEqual(frame), $"a wrong frame after {sent}");
                }
            }

            Assert.True(expected.Count == 0, $"a whole frame was missed after {sent}");
            reader = new FrameReader();
        }

        output.WriteLine($"{FuzzFrames} frames, {whole} arrived whole");
        Assert.InRange(whole, FuzzFrames / 2, FuzzFrames * 9L / 10);
    }

    [Fact]
    public void The_board_keeps_up_with_a_line_that_is_full_of_any_one_message()
    {
        MessageWriter writer = new();
        Func<int>[] messages =
        [
            writer.Ping, () => writer.Velocity(0, 0), () => writer.Fix(0, 0, 0, 0, 0, 0), () => writer.Upload(new byte[96], 0),
            .. Enumerable.Range(1, 12).Select(points => (Func<int>)(() => writer.Waypoints(new float[2 * points], 0))),
        ];
        foreach (Func<int> message in messages)
        {
            writer.Sequence = 0;
            byte[] line = [.. Enumerable.Range(0, 128).SelectMany(_ => writer.Bytes[..message()])];
            Telemetry last = Feed(line, quietPeriods: 1);
            Assert.Equal((128, 0), (last.Sequence, last.Rejected));
        }
    }

    [Theory]
    [InlineData("CB")]
    [InlineData("CBF5")]
    [InlineData("CBF51180")]
    [InlineData("CBF51110")]
    public void A_frame_behind_a_period_of_false_starts_is_late_but_not_lost(string pattern)
    {
        MessageWriter writer = new();
        byte[] noise = [.. Enumerable.Repeat(Convert.FromHexString(pattern), 128).SelectMany(bytes => bytes).Take(112)];
        Assert.Equal(1, Feed([.. noise, .. writer.Bytes[..writer.Ping()]], quietPeriods: 8).Sequence);
    }

    [Fact]
    public void No_frame_with_a_right_CRC_makes_the_board_throw_or_give_a_bad_duty()
    {
        (Random random, FrameWriter writer, Inputs inputs) = (new(3), new(), new());
        LinkEndpoint endpoint = new(Scenes.Firmware.Configuration);
        int[] bodyWords = [0, 0, 0, 0, 0, 2, 6, 4, 24, 0, 6];
        HashSet<(State, bool)> seen = [];
        for (int i = 1; i <= FuzzFrames; i++)
        {
            // Restarts are rare, so that the loop has time to calibrate and be armed.
            int type = random.Next(16), end = 3 + (type < bodyWords.Length && random.Next(8) > 0 ? bodyWords[type] : random.Next(29));
            type = type == (int)MessageType.Restart && random.Next(20) > 0 ? (int)MessageType.Velocity : type;
            writer.Words[1] = (i & 0xFFFF) | (random.Next(random.Next(4) == 0 ? 0x10000 : 5) << 16);
            writer.Words[2] = inputs.TimeMicros;
            for (int word = 3; word < end; word++)
            {
                writer.Words[word] = random.Next(4) switch { 0 => (int)random.NextInt64(), 1 => inputs.TimeMicros, 2 => 0x7F800000 + random.Next(2), _ => FrameWriter.Bits(random.NextSingle()) };
            }

            int length = writer.Seal((MessageType)type, end);
            writer.Bytes.CopyTo(endpoint.Received, 0);
            inputs.ClearMessages();
            inputs.TimeMicros += 50_000;
            endpoint.Step(inputs, length);
            ControlLoop loop = endpoint.Loop;
            bool mayDrive = loop.State is State.Running or State.MotorTest;
            Assert.True(Math.Max(Math.Abs(loop.Motors.LeftDuty), Math.Abs(loop.Motors.RightDuty)) <= (mayDrive ? 1 : 0));
            Assert.True(endpoint.Report(inputs, inputs.TimeMicros, 0, 0) is >= 96 and <= 128);
            endpoint.RestartIfAsked();
            seen.Add((loop.State, endpoint.IsSimulated));
        }

        Assert.Superset(new HashSet<(State, bool)> { (State.Running, false), (State.MotorTest, false), (State.Faulted, false), (State.StartUp, true) }, seen);
    }

    [Fact]
    public void A_period_of_the_link_allocates_nothing()
    {
        (LinkEndpoint endpoint, MessageWriter writer, Inputs inputs) = (new(Scenes.Firmware.Configuration), new(), new());
        long before = 0;
        for (int i = 0; i < 200; i++)
        {
            before = i == 100 ? GC.GetAllocatedBytesForCurrentThread() : before;
            writer.Stamp = inputs.TimeMicros;
            int length = i % 2 == 0 ? writer.Velocity(0, 0) : writer.Fix(inputs.TimeMicros, -1, 0.05f, 0, 0, 0);
            writer.Bytes.CopyTo(endpoint.Received, 0);
            inputs.ClearMessages();
            inputs.TimeMicros += 50_000;
            endpoint.Step(inputs, length);
            endpoint.Report(inputs, inputs.TimeMicros, 0, 0);
            endpoint.RestartIfAsked();
        }

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        Assert.True(endpoint.Loop.Estimator.Localizer.FixesUsed > 90);
    }

    [Fact]
    public void A_frame_of_another_version_is_not_acted_on_and_the_host_names_the_version()
    {
        static byte[] AsVersionTwo(byte[] frame)
        {
            if (frame.Length > 0)
            {
                frame[2] += 0x10;
                BinaryPrimitives.WriteUInt32LittleEndian(frame.AsSpan(^4), Crc32.Compute(frame, 0, frame.Length - 4));
            }

            return frame;
        }

        using BenchWire wire = new(Scenes.Default, Scenes.Firmware) { Uplink = AsVersionTwo };
        BoardLink link = wire.Connect();
        Assert.Contains("does not listen", Assert.Throws<LinkLostException>(() => link.Arm(Request.Drive)).Message);
        Assert.Equal(State.Disarmed, link.Latest.State);
        wire.Downlink = AsVersionTwo;
        Assert.Contains("speaks version 2", Assert.Throws<Files.InputException>(() => wire.Connect()).Message);
    }

    /// <summary>Gives a board a line's bytes as fast as it reads them, and returns its last telemetry.</summary>
    private static Telemetry Feed(byte[] line, int quietPeriods)
    {
        (LinkEndpoint endpoint, Inputs inputs) = (new(Scenes.Firmware.Configuration), new());
        foreach (byte[] piece in line.Chunk(LinkEndpoint.BytesPerPeriod).Concat(Enumerable.Repeat<byte[]>([], quietPeriods)))
        {
            piece.CopyTo(endpoint.Received, 0);
            inputs.TimeMicros += piece.Length == 0 ? 25_000 : 1;
            endpoint.Step(inputs, piece.Length);
        }

        (FrameReader reader, Telemetry telemetry) = (new(), new());
        reader.Append(endpoint.ToSend, 0, endpoint.Report(inputs, inputs.TimeMicros, 0, 0));
        Assert.True(reader.Next(isQuiet: true) && telemetry.TryRead(reader));
        return telemetry;
    }

    private static byte[] Harm(byte[] frame, Random random)
    {
        (int at, int to) = (random.Next(frame.Length), random.Next(frame.Length));
        byte[] noise = new byte[random.Next(1, 9)];
        random.NextBytes(noise);
        return random.Next(14) switch
        {
            0 => [.. frame[..at], (byte)(frame[at] ^ (1 << random.Next(8))), .. frame[(at + 1)..]],
            1 => frame[..at],
            2 => frame[at..],
            3 => [.. frame[..at], .. noise, .. frame[at..]],
            4 => [.. frame[..at], .. frame[to..]],
            5 => [.. frame, .. frame],
            6 => [.. noise, .. frame],
            _ => frame,
        };
    }
}
