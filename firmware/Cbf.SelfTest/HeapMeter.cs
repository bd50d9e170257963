using System;
using Cbf.Core;

namespace Cbf.SelfTest;

/// <summary>
/// Measures the heap. nanoCLR tells the free bytes only after a collection, which hides garbage. So this counts how many
/// small objects still fit before the next collection, which shows itself by clearing a weak reference.
/// </summary>
internal static class HeapMeter
{
    /// <summary>Room for the stack frames of a play, and for enough small objects to count by.</summary>
    private const int SpareBytes = 8 * 1024;

    /// <summary>Compaction is left out: it crashes the 64-bit nanoCLR for Linux.</summary>
    public static long FreeBytes() => nanoFramework.Runtime.Native.GC.Run(compactHeap: false);

    /// <summary>The free heap that <see cref="AllocatedBy"/> needs. Nothing else in the self-test holds two loops.</summary>
    public static long NeededToCount(long loopBytes) => 2 * loopBytes + SpareBytes;

    /// <summary>The bytes that playing a run allocates. Garbage that fills the heap counts as the heap's size.</summary>
    public static long AllocatedBy(Replay run)
    {
        // The first calls after a collection allocate stack frames, which later calls reuse. So compare two plays with one.
        int afterOne = RoomAfter(run, 1, out long free), afterTwo = RoomAfter(run, 2, out _);
        return afterOne == 0 ? free : free * (afterOne - afterTwo) / afterOne;
    }

    /// <summary>Two loops are alive for any number of plays, so that the heap is the same.</summary>
    private static int RoomAfter(Replay run, int plays, out long free)
    {
        // Without this, the last loops would be collected only when the heap is full, and leave it in pieces.
        FreeBytes();
        ControlLoop[] loops = [new(run.Configuration), new(run.Configuration)];
        free = FreeBytes();
        WeakReference canary = new(new object());
        for (int i = 0; i < plays; i++)
        {
            run.Play(loops[i]);
        }

        int room = 0;
        for (; canary.IsAlive; room++)
        {
            _ = new object();
        }

        return room;
    }
}
