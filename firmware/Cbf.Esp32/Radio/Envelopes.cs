using System;
using System.Security.Cryptography;
using Cbf.Core.Link;

namespace Cbf.Esp32;

/// <summary>Tags the datagrams that the board sends, and tells which of those that it gets are from its key's holder.</summary>
internal sealed class Envelopes
{
    private const int NumberBytes = 8;

    /// <summary>A datagram that is older than this has been held back. It outlasts any gap that a mission waits out.</summary>
    private const int OldestPeriods = 200;

    /// <summary>A byte longer than a datagram, so that a longer one does not pass for whole once it is cut to fit.</summary>
    public readonly byte[] Received = new byte[Datagram.Bytes + 1];
    public readonly byte[] ToSend = new byte[Datagram.Bytes];

    private readonly byte[] _tagged = new byte[Datagram.Tag];
    private readonly byte[] _key, _robot;
    private readonly long _boot;
    private int _lastTaken, _periods;

    /// <summary>Call it with the radio on, since the chip's random numbers come from its noise.</summary>
    public Envelopes(byte[] key, byte[] robot)
    {
        _key = key;
        _robot = robot;
        new Random().NextBytes(ToSend);
        _boot = BitConverter.ToInt64(ToSend, Datagram.Boot);
    }

    public void CountPeriod() => _periods++;

    /// <summary>How many bytes of frames <see cref="Received"/> holds; -1 unless it is genuine and new.</summary>
    public int Open()
    {
        byte[] bytes = Received;
        int counter = BitConverter.ToInt32(bytes, Datagram.Counter);
        int length = BitConverter.ToInt32(bytes, Datagram.Length);
        bool isWorthChecking = BitConverter.ToInt32(bytes, 0) == Datagram.ToBoard
            && BitConverter.ToInt64(bytes, Datagram.Boot) == _boot
            && _lastTaken < counter
            && _periods - OldestPeriods <= BitConverter.ToInt32(bytes, Datagram.LastTaken)
            && 0 <= length && length <= FrameWriter.LargestBytes;
        if (!isWorthChecking || !HasRightTag(bytes))
        {
            return -1;
        }

        _lastTaken = counter;
        return length;
    }

    /// <summary>If <see cref="Received"/> is a hello for this robot, puts the answer in <see cref="ToSend"/>.</summary>
    public bool TryWelcome()
    {
        long wanted = BitConverter.ToInt64(Received, Datagram.Robot);
        bool isForUs = wanted == Datagram.AnyRobot || wanted == BitConverter.ToInt64(_robot, 0);
        if (BitConverter.ToInt32(Received, 0) != Datagram.Hello || !isForUs)
        {
            return false;
        }

        // Anyone may ask, so the last telemetry is wiped.
        Array.Clear(ToSend, Datagram.Frames, FrameWriter.LargestBytes);
        Array.Copy(Received, Datagram.Challenge, ToSend, Datagram.Challenge, NumberBytes);
        Array.Copy(_robot, 0, ToSend, Datagram.Robot, NumberBytes);
        Seal(Datagram.Welcome, 0);
        return true;
    }

    /// <summary>Puts frames for the host in <see cref="ToSend"/>, at most once a period.</summary>
    public void Wrap(byte[] frames, int count)
    {
        Array.Copy(frames, 0, ToSend, Datagram.Frames, count);
        Seal(Datagram.ToHost, count);
    }

    private void Seal(int kind, int length)
    {
        FrameWriter.Put(ToSend, 0, kind);
        FrameWriter.Put(ToSend, Datagram.Counter, _periods);
        FrameWriter.Put(ToSend, Datagram.LastTaken, _lastTaken);
        FrameWriter.Put(ToSend, Datagram.Length, length);
        Array.Copy(HashOf(ToSend), 0, ToSend, Datagram.Tag, Datagram.TagBytes);
    }

    /// <summary>Both halves are always compared, so that the time taken does not tell a forger how near a guess came.</summary>
    private bool HasRightTag(byte[] bytes)
    {
        byte[] hash = HashOf(bytes);
        long first = BitConverter.ToInt64(hash, 0) ^ BitConverter.ToInt64(bytes, Datagram.Tag);
        long second = BitConverter.ToInt64(hash, NumberBytes) ^ BitConverter.ToInt64(bytes, Datagram.Tag + NumberBytes);
        return (first | second) == 0;
    }

    private byte[] HashOf(byte[] datagram)
    {
        Array.Copy(datagram, 0, _tagged, 0, Datagram.Tag);
        return HMACSHA256.HashData(_key, _tagged);
    }
}
