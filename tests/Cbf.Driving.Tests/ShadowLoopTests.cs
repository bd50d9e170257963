using Cbf.Core;
using Cbf.Core.Safety;
using Cbf.Link;
using Cbf.Robots;

namespace Cbf.Driving.Tests;

public class ShadowLoopTests
{
    [Fact]
    public void The_braking_path_is_the_firmware_s_own_and_is_so_again_soon_after_a_lost_frame()
    {
        const int LostStep = 60, SettledStep = 90;
        using Bench bench = new(ScenarioFile.Default);
        bench.Give(new Order.Arm(), new Order.Velocity(0.4, 0.3, 6));
        bench.Run(6);

        using LogReader log = new(
            new FileStream(bench.Connection.Recording.Path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite), "log");
        (ControlLoop board, ShadowLoop shadow, int compared) = (new(log.Configuration), new(log.Configuration), 0);
        while (log.Next())
        {
            board.Step(log.Telemetry.Inputs);
            if (log.Telemetry.Steps == LostStep)
            {
                continue;
            }

            shadow.Take(log.Telemetry);
            if (log.Telemetry is { Speed: not 0, Steps: < LostStep or > SettledStep })
            {
                (BrakingPath path, BrakingPath own) = (shadow.Path, board.Filter.Path);
                Assert.All(
                    [path.Forward - own.Forward, path.Backward - own.Backward, path.Left - own.Left, path.Right - own.Right],
                    difference => Assert.Equal(0, difference, 1e-4));
                compared++;
            }
        }

        Assert.InRange(compared, 60, 90);
    }
}
