using Cbf.Robots;

namespace Cbf.Tests;

internal static class Scenes
{
    public static Scenario Default => ScenarioFile.Default;

    /// <summary>Nothing to brake for, so that only the link can stop the robot.</summary>
    public static Scenario OpenFloor { get; } = Default with { Obstacles = [], FenceM = [], WaypointsM = [new(9, 0)] };

    public static FirmwareConfiguration Firmware { get; } = FirmwareConfiguration.Of(Default);

    /// <summary>A line that drops, damages, cuts short and repeats frames, each with this chance, and holds back the ends of some.</summary>
    public static Func<byte[], byte[]> BadLine(int seed, double chance)
    {
        Random random = new(seed);
        byte[] heldBack = [];
        return frame =>
        {
            if (frame.Length == 0)
            {
                return frame;
            }

            (int cut, byte[] late) = (random.Next(frame.Length), heldBack);
            int harm = (int)Math.Min(5, random.NextDouble() / chance);
            heldBack = harm == 4 ? frame[cut..] : [];
            return harm switch
            {
                0 => late,
                1 => [.. late, .. frame[..cut], (byte)(frame[cut] ^ (1 << random.Next(8))), .. frame[(cut + 1)..]],
                2 or 4 => [.. late, .. frame[..cut]],
                3 => [.. late, .. frame, .. frame],
                _ => [.. late, .. frame],
            };
        };
    }
}
