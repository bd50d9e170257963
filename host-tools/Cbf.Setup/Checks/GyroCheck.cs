using Cbf.Calibration.Motors;
using Cbf.Files;
using Cbf.Robots;

namespace Cbf.Setup;

/// <summary>
/// Turns the robot on the spot, both ways, and holds the gyro's angle against that of the wheels, whose signs are
/// known.
/// </summary>
internal static class GyroCheck
{
    private const double PulseS = 1, DutyOverDeadBand = 0.2;

    /// <summary>Tyres scrub in a turn, and the track width may be a guess so far.</summary>
    private const double MostError = 0.2;

    /// <summary>Below this share of the wheels' turn, the body has not followed them.</summary>
    private const double LeastShare = 0.2;

    public static Finding Run(Pulses pulses, RobotSpec robot)
    {
        BodySpec body = robot.Body;
        double duty = Math.Round(robot.Motors.DeadBand + DutyOverDeadBand, 2);
        MotorStep left = pulses.Run(new PerWheel(-duty, duty), PulseS);
        MotorStep right = pulses.Run(new PerWheel(duty, -duty), PulseS);
        double Travel(Wheel wheel) => (left.Counts.Of(wheel) - right.Counts.Of(wheel)) * body.MetresPerCount(wheel);
        if (Math.Min(left.Counts.Right, -left.Counts.Left) < StepTests.LeastCounts)
        {
            return Finding.Fail("The wheels did not turn the robot. Charge the battery, "
                + "or raise motors.dead_band if they need more duty to start.");
        }

        double share = (left.TurnRad - right.TurnRad) * body.TrackWidthM / (Travel(Wheel.Right) - Travel(Wheel.Left));
        string seen = $"The gyro saw {100 * share:F0} % of the turn that the wheels made.";
        if (share <= -LeastShare)
        {
            return Finding.Fail("Reversed: the gyro, which is upside down. The robot file's signs can mend that.") with
            {
                Changes = [new TomlChange("signs", "gyro", TomlLiteral.Of(-robot.Signs.Gyro))],
            };
        }

        return share switch
        {
            < LeastShare =>
                Finding.Fail($"{seen} Either the wheels are still off the floor, or the gyro's board does not lie flat."),
            >= 1 - MostError and <= 1 + MostError => Finding.Pass(seen),
            _ => Finding.Fail($"{seen} Check encoder_counts_per_turn and wheel_diameter_m, "
                + "and that the gyro's board lies flat. "
                + $"If those are right, track_width_m is about {body.TrackWidthM / share:F3}."),
        };
    }
}
