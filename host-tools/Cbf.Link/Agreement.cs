using Cbf.Core;
using Cbf.Core.Estimation;
using Cbf.Core.Link;
using Cbf.Robots;
using Cbf.Simulation;

namespace Cbf.Link;

/// <summary>The first place where a board and the desktop differed by more than rounding.</summary>
public sealed record Divergence(double TimeS, string Quantity, double Board, double Desktop)
{
    public override string ToString() => FormattableString.Invariant($"at {TimeS:F2} s, {Quantity} was {Board:G7} on the board and {Desktop:G7} on the desktop");
}

/// <summary>
/// Compares a board's steps with those of the same control loop on the desktop. An ESP32's sine, cosine and arctangent differ from
/// the desktop's in their last bits, so each step is allowed a rounding error, and the desktop then goes on from the board's numbers.
/// </summary>
public sealed class Agreement
{
    /// <summary>In m/s at the wheels, and in duty.</summary>
    public const double CommandTolerance = 1e-3;

    /// <summary>In metres or radians, for numbers up to 1; relative beyond.</summary>
    public const double PoseTolerance = 1e-5;

    private double _timeS;
    private bool _differs, _diverges;

    public long Compared { get; private set; }

    /// <summary>Steps whose state, pose and command were the same to the last bit.</summary>
    public long Identical { get; private set; }
    public long Divergent { get; private set; }
    public Divergence? First { get; private set; }

    /// <summary>A period as the board reported it.</summary>
    public static PeriodRecord Record(Telemetry board) => new()
    {
        State = board.State,
        Fault = board.Fault,
        Warnings = board.Warnings,
        Activity = board.Activity,
        Limit = board.Limit,
        Obstacle = board.Obstacle,
        Estimate = new Pose(board.X, board.Y, board.Heading),
        PoseErrorM = board.Error,
        HeadingErrorRad = board.HeadingError,
        ClearanceM = board.Clearance,
        H = board.H,
        NominalSpeedMS = board.NominalSpeed,
        NominalTurnRateRadS = board.NominalTurnRate,
        SpeedMS = board.Speed,
        TurnRateRadS = board.TurnRate,
        LeftDuty = board.LeftDuty,
        RightDuty = board.RightDuty,
        IsLate = board.Is(Conditions.Late),
        IsPoseInDoubt = board.Is(Conditions.PoseInDoubt),
        AreFixesFrozen = board.Is(Conditions.FixesFrozen),
    };

    /// <summary>Compares one step, and gives <paramref name="desktop"/> the board's pose and command. False if they diverged.</summary>
    public bool Compare(double timeS, Telemetry board, ControlLoop desktop)
    {
        (_timeS, _differs, _diverges) = (timeS, false, false);
        PoseEstimate pose = desktop.Pose;
        Core.Drive.Motors motors = desktop.Motors;
        float halfTrack = desktop.Configuration.Drive.HalfTrack, turnRate = motors.Spin / halfTrack;
        Check("state", (int)board.State, (int)desktop.State, 0);
        Check("fault", (int)board.Fault, (int)desktop.Fault, 0);
        Check("activity", (int)board.Activity, (int)desktop.Activity, 0);
        CheckPose("x_m", board.X, ref pose.X);
        CheckPose("y_m", board.Y, ref pose.Y);
        pose.Heading += Math.Abs(board.Heading - pose.Heading) > 6 ? MathF.CopySign(MathF.Tau, board.Heading) : 0;
        CheckPose("heading_rad", board.Heading, ref pose.Heading);
        CheckPose("pose_error_m", board.Error, ref pose.Error);
        CheckPose("heading_error_rad", board.HeadingError, ref pose.HeadingError);
        Check("speed_m_s", board.Speed, motors.Speed, CommandTolerance);
        Check("turn_rate_rad_s", board.TurnRate, turnRate, CommandTolerance / halfTrack);
        if (board.Speed == motors.Speed && board.TurnRate == turnRate)
        {
            // Duties travel in 16 bits. They jump by the dead band at zero, so they are comparable only for equal commands.
            Check("left_duty", board.LeftDuty, (int)(motors.LeftDuty * Telemetry.DutyScale) / Telemetry.DutyScale, CommandTolerance);
            Check("right_duty", board.RightDuty, (int)(motors.RightDuty * Telemetry.DutyScale) / Telemetry.DutyScale, CommandTolerance);
        }

        if (_differs)
        {
            (motors.Speed, motors.Spin, motors.LeftDuty, motors.RightDuty) = (board.Speed, board.TurnRate * halfTrack, board.LeftDuty, board.RightDuty);
        }

        Compared++;
        Identical += _differs ? 0 : 1;
        Divergent += _diverges ? 1 : 0;
        return !_diverges;
    }

    private void CheckPose(string quantity, float board, ref float desktop)
    {
        Check(quantity, board, desktop, PoseTolerance * Math.Max(1, Math.Abs(desktop)));
        desktop = board;
    }

    private void Check(string quantity, float board, float desktop, double tolerance)
    {
        if (!board.Equals(desktop))
        {
            _differs = true;
            if (!(Math.Abs(board - desktop) <= tolerance))
            {
                _diverges = true;
                First ??= new Divergence(_timeS, quantity, board, desktop);
            }
        }
    }
}
