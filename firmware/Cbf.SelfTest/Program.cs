using System;
using System.Reflection;
using Cbf.Core;

namespace Cbf.SelfTest;

/// <summary>Plays runs that the desktop recorded through the control loop on this runtime, and prints how they compare.</summary>
internal static class Program
{
    private const int TicksPerMicrosecond = 10;

    private static void Main()
    {
        // An unhandled exception prints nothing on some runtimes, so only the last line says how it went.
        bool hasPassed = false;
        try
        {
            hasPassed = CheckLibraries() && CheckRuns();
        }
        catch (Exception problem)
        {
            Console.WriteLine(problem.ToString());
            Console.WriteLine(problem.StackTrace);
        }

        Console.WriteLine(hasPassed ? "cbf self-test PASSED" : "cbf self-test FAILED");
    }

    /// <summary>The runtime leaves out a library whose native code is not its own. The firmware would then never start.</summary>
    private static bool CheckLibraries()
    {
        bool hasAll = true;
        foreach (string name in Libraries.Names.Split(' '))
        {
            try
            {
                Assembly.Load(name);
            }
            catch (ArgumentException)
            {
                Console.WriteLine($"this runtime does not fit the library {name}");
                hasAll = false;
            }
        }

        return hasAll;
    }

    private static bool CheckRuns()
    {
        int runs = Recording.Count(), passed = 0;
        for (int i = 0; i < runs; i++)
        {
            passed += Check(i) ? 1 : 0;
        }

        return 0 < runs && passed == runs;
    }

    private static bool Check(int index)
    {
        Console.WriteLine(Recording.Name(index));

        // The last run's leavings go first, so that this one's arrays are not placed in the midst of them.
        HeapMeter.FreeBytes();
        Replay run = new(Recording.Blob(index), new Tape(Recording.Steps(index), isWriting: false));
        long free = HeapMeter.FreeBytes();
        long loopBytes = free - Play(run);
        bool agrees = ReportResults(run);
        return CheckHeap(run, loopBytes) && agrees;
    }

    /// <summary>Returns the heap that was free beside the loop, which is garbage afterwards.</summary>
    private static long Play(Replay run)
    {
        ControlLoop loop = new(run.Configuration);
        long free = HeapMeter.FreeBytes();
        run.Play(loop);
        return free;
    }

    private static bool ReportResults(Replay run)
    {
        bool agrees = run.FirstWrongStep == 0;
        long longestMicros = run.LongestTicks / TicksPerMicrosecond;
        string verdict = agrees ? "agree" : $"DIFFER from step {run.FirstWrongStep}";
        Console.WriteLine($"  results: {run.Steps} steps {verdict}, largest difference {run.LargestDifference.ToString("F7")}");
        Console.WriteLine($"  step time: mean {run.TotalTicks / TicksPerMicrosecond / run.Steps} us, longest {longestMicros} us");
        Console.WriteLine($"  with the look ahead: longest {run.LongestPeriodTicks / TicksPerMicrosecond} us");
        return agrees;
    }

    private static bool CheckHeap(Replay run, long loopBytes)
    {
        long free = HeapMeter.FreeBytes();
        Console.WriteLine($"  heap: {loopBytes} bytes for the loop, of {free} free");
        if (free < HeapMeter.NeededToCount(loopBytes))
        {
            Console.WriteLine("  too little heap to count what the steps allocate");
            return true;
        }

        // The runtime's own doings may move the count by a block or two. One object a step would be 12 bytes a step.
        long allocated = HeapMeter.AllocatedBy(run);
        Console.WriteLine($"  {allocated} bytes allocated by the steps");
        return allocated < run.Steps;
    }
}
