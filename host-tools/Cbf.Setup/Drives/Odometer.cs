using Cbf.Calibration.Odometry;
using Cbf.Core.Link;
using Cbf.Files;
using Cbf.Link;
using Cbf.Robots;

namespace Cbf.Setup;

/// <summary>Makes a trail of the counts in the telemetry, from the link's latest frame on.</summary>
internal sealed class Odometer(BoardLink link)
{
    /// <summary>
    /// The ESP32's counter can read off by this for one sample. No wheel makes half as many counts in a period.
    /// </summary>
    private const int Overflow = 32767;

    private readonly int restarts = link.Restarts;
    private (int Left, int Right, int Micros) last = Sample(link.Latest);

    public Trail Trail { get; } = new();

    /// <summary>The counts between the last two frames, and the time between those.</summary>
    public (PerWheel Counts, double Seconds) Step { get; private set; }

    /// <summary>Of the faster wheel.</summary>
    public double CountsPerS =>
        Step.Seconds > 0 ? Math.Max(Math.Abs(Step.Counts.Left), Math.Abs(Step.Counts.Right)) / Step.Seconds : 0;

    public void Take(Telemetry frame)
    {
        if (link.Restarts != restarts)
        {
            throw new InputException("the board was reset between two legs, and has lost its counts. Check its supply.");
        }

        (int left, int right, int micros) = Sample(frame);
        PerWheel counts = new(
            Math.IEEERemainder(left - last.Left, Overflow), Math.IEEERemainder(right - last.Right, Overflow));
        Step = (counts, (micros - last.Micros) / 1e6);
        last = (left, right, micros);
        Trail.Add(counts);
    }

    private static (int Left, int Right, int Micros) Sample(Telemetry frame) =>
        (frame.Inputs.LeftCount, frame.Inputs.RightCount, frame.Inputs.TimeMicros);
}
